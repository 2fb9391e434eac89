package io.proxark.score;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.univocity.parsers.csv.CsvParser;
import io.proxark.spi.InvalidInputException;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ScorerTest {
  private static final Path MODEL = Path.of("driver/src/test/resources/formats/model-3");
  private static final Map<String, Object> ROW =
      Map.of("age", 25, "region", "West", "fuel", "diesel", "band", 11, "years", 2.23);

  @Test
  void itScoresWithoutSparkOrHadoop() throws Exception {
    URL[] jars =
        Stream.of(
                Scorer.class,
                ObjectMapper.class,
                JsonParser.class,
                JsonProperty.class,
                CsvParser.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    try (URLClassLoader alone = new URLClassLoader(jars, ClassLoader.getPlatformClassLoader())) {
      Class<?> type = alone.loadClass(Scorer.class.getName());
      Object scorer = type.getMethod("load", Path.class).invoke(null, MODEL);

      assertThat((double) type.getMethod("predict", Map.class).invoke(scorer, ROW))
          .isCloseTo(1.7579893222189291, within(1e-12));
      assertThatThrownBy(() -> alone.loadClass("org.apache.spark.SparkContext"))
          .isInstanceOf(ClassNotFoundException.class);
    }
  }

  @Test
  void aMissingOrWrongCellIsNamed() throws IOException {
    Scorer scorer = Scorer.load(MODEL);
    Map<String, Object> row = new HashMap<>(ROW);

    row.put("age", "old");
    assertThatThrownBy(() -> scorer.predict(row))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("age", "old");
    row.remove("age");
    assertThatThrownBy(() -> scorer.predict(row))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("age");
  }
}
