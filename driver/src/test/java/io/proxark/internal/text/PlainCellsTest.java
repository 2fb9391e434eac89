package io.proxark.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class PlainCellsTest {
  @Test
  void aLineThatItTakesHasTheParsersCellsAndNumbers() {
    List<String> parts =
        List.of(
            ",", ",", ",", "\"", "\"a,b\"", "\"1.5\"", "\"\"", "\\", " ", "-", "12", ".5", "é",
            "\t");
    Random random = new Random(1);
    PlainCells plain = new PlainCells(',');
    Cells parser = new Cells(',');
    int quoted = 0;
    for (int trial = 0; trial < 50_000; trial++) {
      String line =
          random
              .ints(random.nextInt(9), 0, parts.size())
              .mapToObj(parts::get)
              .collect(Collectors.joining());
      if (plain.cut(line)) {
        quoted += line.contains("\"") ? 1 : 0;
        assertThat(parser.leavesQuoteOpen(line, false)).as(line).isFalse();
        assertThat(plain).as(line).isEqualTo(parser.split(line));
        for (int c = 0; c < plain.size(); c++) {
          assertThat(plain.shortNumber(c, NumberStyle.PLAIN))
              .as(line)
              .isIn(Double.NaN, NumberStyle.PLAIN.parse(plain.get(c)));
        }
      }
    }
    assertThat(quoted).isGreaterThan(1000);
    assertThat(plain.cut(",".repeat(20_000) + "x")).isTrue();
    assertThat(plain).hasSize(20_001).endsWith("", "x");
  }
}
