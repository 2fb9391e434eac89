package io.proxark.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class TextsTest {
  /** Short texts are compared as numbers, and long ones by their bytes. */
  @Test
  void textsOfEveryLengthAreNumberedAsAMapWould() {
    SplittableRandom random = new SplittableRandom(3);
    Texts.Numbering numbering = new Texts.Numbering();
    Map<String, Integer> expected = new LinkedHashMap<>();
    for (int k = 0; k < 50_000; k++) {
      String text =
          random
              .ints(random.nextInt(10), 0, 3)
              .mapToObj(List.of("\0", "a", "ÿ")::get)
              .collect(Collectors.joining());
      expected.putIfAbsent(text, expected.size());
      assertThat(numbering.add(text)).isEqualTo(expected.get(text));
    }
    assertThat(numbering.build().find(Texts.of(List.of("a", "b", "bbbbbbbbb"))))
        .containsExactly(expected.get("a"), -1, -1);
  }
}
