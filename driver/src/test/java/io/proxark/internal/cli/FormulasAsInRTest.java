package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxark.internal.io.ResultTable;
import io.proxark.internal.io.Storage;
import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.References;
import io.proxark.testing.Run;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The reference values are those of references/formulas.R. */
class FormulasAsInRTest {
  @TempDir Path scratch;

  static Stream<Arguments> cases() {
    return StreamSupport.stream(
            Run.json(Path.of("driver/src/test/resources/reference/formulas.json")).spliterator(),
            false)
        .flatMap(
            one ->
                Stream.of(
                        "--engine local --blocks 1",
                        "--engine local --blocks 5",
                        "--engine local --blocks 61")
                    .map(engine -> Arguments.of(one.get("name").asText(), engine, one)));
  }

  /** R writes no sign between a factor and its level. */
  private static String asInR(String name) {
    return name.replaceAll("(?<! )=", "").toLowerCase(Locale.ROOT);
  }

  @ParameterizedTest(name = "{0} {1}")
  @MethodSource("cases")
  void givesTheSameNumbers(String name, String engine, JsonNode reference) {
    Run run =
        Run.of(
                scratch,
                "fit --data {} --formula {} " + engine + " " + reference.get("options").asText(),
                "datasets/examples/" + reference.get("data").asText() + ".csv",
                reference.get("formula").asText())
            .optimal();
    Map<String, double[]> found = new LinkedHashMap<>();
    ResultTable.read(
            Storage.fromEnvironment(),
            Storage.fromEnvironment().file(run.folder() + "/inference.csv"),
            0)
        .lines()
        .get()
        .forEach(line -> found.put(asInR(line.text()), line.numbers()));
    List<String> names = new ArrayList<>();
    reference.get("names").forEach(own -> names.add(asInR(own.asText())));
    assertThat(found.keySet()).as(name).containsExactlyElementsOf(names);
    for (int k = 0; k < names.size(); k++) {
      double error = reference.get("errors").get(k).asDouble();
      assertThat(found.get(names.get(k))[0])
          .as(names.get(k))
          .isCloseTo(reference.get("estimates").get(k).asDouble(), within(5e-3 * error));
      assertThat(found.get(names.get(k))[1])
          .as(names.get(k))
          .isCloseTo(error, withinPercentage(0.2));
    }
    reference
        .path("result")
        .fields()
        .forEachRemaining(
            figure ->
                assertThat(run.result().get(figure.getKey()).asDouble())
                    .as(figure.getKey())
                    .isCloseTo(figure.getValue().asDouble(), within(5e-3)));
    if (reference.has("deviations")) {
      double[] expected = References.flat(reference.get("deviations"));
      double[] all = Arrays.stream(run.deviations()).sorted().toArray();
      // An intercept that the formula leaves out has the deviation 0 here, and none in R.
      assertThat(Arrays.copyOfRange(all, all.length - expected.length, all.length))
          .containsExactly(expected, within(2e-3 * Vectors.maxAbs(expected)));
      assertThat(References.flat(run.result().get("byCorrelation")))
          .containsExactly(References.flat(reference.get("correlations")), within(5e-3));
    }
  }
}
