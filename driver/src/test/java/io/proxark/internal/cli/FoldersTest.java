package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.Csv;
import io.proxark.testing.Run;
import io.proxark.testing.TestSpark;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** All of a folder is read, in one way for every format, and what is copied stays as it was. */
class FoldersTest {
  @TempDir Path scratch;

  private static Dataset<Row> sql(String query) {
    return TestSpark.get().sql(query).coalesce(1);
  }

  private void save(String format, String folder, String query) {
    sql(query)
        .write()
        .format(format)
        .option("header", true)
        .mode("append")
        .save(scratch.resolve(folder).toString());
  }

  private Run line() {
    return Run.of(
            scratch,
            "fit --lambda 0 --data {}",
            Run.write(scratch, "line.csv", "x,y\n0,0\n1,1\n2,2\n"))
        .optimal();
  }

  private static String formatOption(String format) {
    return format.equals("csv") ? "" : " --format " + format;
  }

  @ParameterizedTest
  @ValueSource(strings = {"csv", "parquet", "orc", "json"})
  void subfoldersAreRead(String format) {
    save(format, "o", "select id x, 2 * id y from range(5)");
    save(format, "o/more", "select id x, 2 * id y from range(5, 12)");

    assertThat(
            Run.of(scratch, "fit --lambda 0 --data {}" + formatOption(format), scratch.resolve("o"))
                .result()
                .get("rows")
                .asInt())
        .isEqualTo(12);
  }

  @ParameterizedTest
  @CsvSource({"csv, local", "csv, spark", "parquet, spark", "orc, spark"})
  void aFolderIsAColumnThatKeepsItsDigits(String format, String engine) {
    save(format, "t/zip=01234/_town=a%2Fb c", "select id x, id + 1 y from range(4)");
    save(
        format,
        "t/zip=98001/_town=__HIVE_DEFAULT_PARTITION__",
        "select id x, id - 1 y from range(4)");
    String options = formatOption(format) + " --engine " + engine;
    Run fit =
        Run.of(
                scratch,
                "fit --by zip --by-lambda 1e-9 --exclude _town --data {}" + options,
                scratch.resolve("t"))
            .optimal();
    Run predicted = fit.predict(scratch.resolve("t"), "--keep zip,_town" + options).optimal();

    assertThat(Csv.parts(fit.folder().resolve("by/zip")))
        .map(cells -> cells[0])
        .containsExactlyInAnyOrder("01234", "98001");
    assertThat(predicted.lines("predictions.csv").get(1)).startsWith("01234,a/b c,");
    assertThat(predicted.lines("predictions.csv").get(8)).startsWith("98001,,");
    assertThat(predicted.column("predictions.csv", 2))
        .containsExactly(new double[] {1, 2, 3, 4, -1, 0, 1, 2}, within(1e-5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"csv", "json"})
  void partsComeInTheOrderOfTheirNumbers(String format) {
    IntStream.range(0, 12)
        .forEach(
            k ->
                Run.write(
                    scratch,
                    "parts/part." + k,
                    format.equals("csv") ? "x\n" + k + "\n" : "{\"x\": " + k + "}\n"));

    assertThat(
            line()
                .predict(scratch.resolve("parts"), formatOption(format).strip())
                .column("predictions.csv", 0))
        .containsExactly(Vectors.of(12, k -> k), within(1e-9));
  }

  @Test
  void aKeptColumnIsAsItWas() {
    save(
        "parquet",
        "kept",
        "select 1 x, cast('12345678901234567.80' as decimal(20,2)) d, cast(0.1 as float) f, true b,"
            + " '=1+1' s, ' é ' t");
    Path data = scratch.resolve("kept");
    Run csv = line().predict(data, "--keep d,f,b,s");
    Run parquet = line().predict(data, "--keep d,f,b,s,t --output-format parquet");

    assertThat(csv.lines("predictions.csv").get(1))
        .startsWith("12345678901234567.80,0.1,true,'=1+1,");
    assertThat(csv.err()).contains("1 cell got an apostrophe", "--output-format parquet");
    assertThat(
            TestSpark.get()
                .read()
                .parquet(parquet.folder() + "/predictions.parquet")
                .drop("prediction")
                .first()
                .mkString("|"))
        .isEqualTo("12345678901234567.80|0.1|true|=1+1| é ");
    assertThat(
            line()
                .predict(Run.write(scratch, "codes.csv", "x,code\n1,NA\n2,DE\n"), "--keep code")
                .lines("predictions.csv")
                .get(1))
        .startsWith("NA,");
  }

  @Test
  void aTimeInNanosecondsIsADateLikeAnyOther() throws IOException {
    MessageType type =
        MessageTypeParser.parseMessageType(
            "message m { required int64 at (TIMESTAMP(NANOS,false)); required double x; required"
                + " double y; }");
    Path file = scratch.resolve("nanos.parquet");
    try (var out =
        ExampleParquetWriter.builder(new org.apache.hadoop.fs.Path(file.toString()))
            .withType(type)
            .build()) {
      for (int i = 0; i < 5; i++) {
        out.write(
            new SimpleGroup(type)
                .append("at", 1_700_000_000_123_456_789L + i)
                .append("x", 1.0 * i * i)
                .append("y", 3.0 * i * i));
      }
    }
    Run fit = Run.of(scratch, "fit --lambda 0 --data {}", file);

    assertThat(fit.coefficients()).containsExactly(new double[] {3}, within(1e-9));
    assertThat(fit.err()).contains("'at' is a date");
    assertThat(fit.predict(file, "--keep at").lines("predictions.csv").get(1))
        .startsWith("2023-11-14 22:13:20.123456789,");
  }

  @Test
  void theQuotesOfSparkAndTheNullsOfHiveAreRead() {
    Path data =
        Run.write(
            scratch,
            "spark.csv",
            """
            name,x,y
            "a \\"b\\", c",1,1
            "5\\"",2,2
            "C:\\",3,3
            "two \\"x\\"
            lines",4,4
            "a ""b"", c",5,5
            \\N,6,6
            """);

    assertThat(line().predict(data, "--keep name").lines("predictions.csv"))
        .map(row -> row.replaceFirst(",[^,]*$", ""))
        .containsExactly(
            "name",
            "\"a \"\"b\"\", c\"",
            "\"5\"\"\"",
            "C:\\",
            "\"two \"\"x\"\"",
            "lines\"",
            "\"a \"\"b\"\", c\"",
            "\\N");
    Run.of(scratch, "fit --lambda 1 --data {}", data)
        .refused("column 'name': the cell is missing (1 of 6)");
  }

  @Test
  void noSecretIsShownOrWritten() throws IOException {
    save("parquet", "gaps", "select nullif(id, 2) x, id y from range(5)");
    List<String> command =
        List.of(
            "fit",
            "--lambda",
            "0",
            "--data",
            scratch.resolve("gaps").toString(),
            "--checkpoint",
            scratch.resolve("saved").toString(),
            "--read-option",
            "password=hun'ter 2",
            "--read-option=fs.s3a.secret.key=sesame",
            "--read-option",
            "url=jdbc:x://ann:opens@127.0.0.1/db?user=ann&password=doors");
    Run refused = Run.of(scratch, command);
    Run fitted =
        Run.of(
            scratch,
            Stream.concat(
                    command.stream(),
                    Stream.of("--missing", "drop", "--loss", "poisson", "--max-iter", "1"))
                .toList());

    refused.refused("This command reads", "password=***", "user=ann");
    StringBuilder all = new StringBuilder(refused.err() + fitted.out() + fitted.err());
    try (Stream<Path> files = Files.walk(scratch)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        all.append(Files.readString(file, StandardCharsets.ISO_8859_1));
      }
    }
    assertThat(all.toString())
        .contains("formatVersion")
        .doesNotContain("ter 2", "sesame", "opens", "doors");
  }
}
