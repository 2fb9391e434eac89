package io.proxark.internal.io;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.data.Examples;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.fit.FeatureFiles;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.MatrixFile;
import io.proxark.internal.io.table.ReadOptions;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.io.table.SchemaFinder;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.io.table.Tables;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.round.Round;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.text.NumberStyle;
import io.proxark.spi.InvalidInputException;
import io.proxark.testing.Run;
import io.proxark.testing.TestSpark;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReadingTest {
  @TempDir Path scratch;

  private record Host(Storage storage, int count) implements Tables.Host {
    @Override
    public Platform platform(long bytes) {
      return new LocalPlatform();
    }

    @Override
    public SparkPlatform sparkPlatform() {
      return TestSpark.platform();
    }

    @Override
    public SparkSession spark() {
      return TestSpark.get();
    }

    @Override
    public Blocking blocking(long bytes, Platform platform) {
      return new Blocking(count, true);
    }
  }

  private static final Storage STORAGE = Storage.fromEnvironment();

  /** The features, with the label as their last column. */
  private static DenseMatrix read(Path file, int blocks) {
    Table table = Tables.open(new Host(STORAGE, blocks), file.toString(), ReadOptions.DETECT);
    List<String> excluded =
        table.names().find("remark").isPresent() ? List.of("remark") : List.of();
    Schema schema =
        new SchemaFinder(
                table,
                Roles.allBut(excluded, Roles.Target.NUMBERS, Roles.Missing.ERROR),
                note -> {})
            .find();
    try (TrainingData data = Packing.of(table, schema, Roles.Missing.ERROR, false, note -> {})) {
      Examples all =
          Examples.concat(data.rows().run(Round.list("collect", (block, memory) -> block)));
      DenseMatrix features = DenseMatrix.copyOf(all.features());
      int first = data.features().first();
      int count = data.features().count();
      return DenseMatrix.of(
          all.count(),
          count + 1,
          (i, j) -> j < count ? features.get(i, first + j) : all.labels()[i]);
    }
  }

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** One way to save a table. */
  private record Style(
      String separator,
      boolean comma,
      String ending,
      Charset charset,
      boolean mark,
      boolean header,
      boolean index,
      boolean remarks,
      Random random) {
    static Style random(Random random) {
      String separator = pick(random, List.of(",", ";", "\t", "|", "  "));
      Charset charset =
          Charset.forName(
              pick(
                  random,
                  List.of("UTF-8", "UTF-8", "UTF-8", "windows-1252", "UTF-16LE", "UTF-16BE")));
      boolean header = random.nextInt(4) > 0;
      return new Style(
          separator,
          separator.matches("[;\t]") && random.nextBoolean(),
          pick(random, List.of("\n", "\r\n", "\r")),
          charset,
          charset.name().startsWith("UTF") && random.nextBoolean(),
          header,
          header && random.nextInt(3) == 0,
          header && !separator.isBlank() && random.nextInt(3) == 0,
          random);
    }

    String number(long cents) {
      int form = random.nextInt(8);
      String text =
          form == 0
              ? cents + "%"
              : String.format(
                  Locale.ROOT, form == 1 ? "%,.2f" : form == 2 ? "%.8e" : "%.2f", cents / 100.0);
      text = comma ? text.replace(',', '_').replace('.', ',').replace('_', '.') : text;
      text = form == 3 && charset.name().startsWith("UTF") ? text.replace('-', '\u2212') : text;
      return form == 4 || text.contains(separator) ? '"' + text + '"' : text;
    }

    byte[] save(long[][] rows) {
      List<String> lines = new ArrayList<>();
      if (random.nextInt(4) == 0) {
        lines.addAll(
            separator.length() == 1 && random.nextBoolean()
                ? List.of("sep=" + separator)
                : List.of("Résumé", ""));
      }
      String trail = random.nextInt(4) == 0 ? separator : "";
      if (header) {
        lines.add(
            (index ? "\"\"" + separator : "")
                + (remarks ? "remark" + separator : "")
                + String.join(separator, "größe", "b", " c ", "y")
                + trail);
      }
      for (int i = 0; i < rows.length; i++) {
        String remark =
            i > 20 && random.nextInt(9) == 0
                ? "\"one" + separator + ending + "\"\"two\"\"\""
                : "fine";
        lines.add(
            (index ? i + separator : "")
                + (remarks ? remark + separator : "")
                + Arrays.stream(rows[i])
                    .mapToObj(this::number)
                    .collect(Collectors.joining(separator))
                + trail);
        if (random.nextInt(15) == 0) {
          lines.add(random.nextBoolean() ? "" : separator.repeat(3));
        }
      }
      return ((mark ? "\uFEFF" : "")
              + String.join(ending, lines)
              + (random.nextBoolean() ? ending : ""))
          .getBytes(charset);
    }
  }

  @Test
  void everyDialectReadsBackTheSameNumbersHoweverItIsCut() throws IOException {
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(new SplittableRandom(seed).nextLong());
      long[][] rows =
          Stream.generate(() -> random.longs(4, -900_000, 900_000).toArray())
              .limit(seed % 50 == 0 ? 1500 : 40)
              .toArray(long[][]::new);
      Style style = Style.random(random);
      Path folder = Files.createDirectories(scratch.resolve("table" + seed));
      int parts = style.header() && random.nextInt(4) == 0 ? 2 : 1;
      for (int part = 0; part < parts; part++) {
        boolean zipped = random.nextInt(6) == 0;
        try (OutputStream file = Files.newOutputStream(folder.resolve("part-" + part));
            OutputStream out = zipped ? new GZIPOutputStream(file) : file) {
          out.write(
              style.save(
                  Arrays.copyOfRange(
                      rows, part * rows.length / parts, (part + 1) * rows.length / parts)));
        }
      }
      assertThat(read(folder, 1 + random.nextInt(60)).values())
          .as("seed %d: %s", seed, style)
          .isEqualTo(DenseMatrix.of(rows.length, 4, (i, j) -> rows[i][j] / 100.0).values());
    }
  }

  @Test
  void longNumbersAreRoundedCorrectly() {
    Random random = new Random(1);
    for (int k = 0; k < 20_000; k++) {
      String digits = random.nextInt(10) + "." + (random.nextLong() >>> (1 + k % 40));
      String text = k % 2 == 0 ? digits : digits + "e" + random.nextInt(-330, 300);
      assertThat(NumberStyle.PLAIN.parse(text)).as(text).isEqualTo(Double.parseDouble(text));
    }
  }

  @Test
  void aQuotedLineBreakPastTheSampleIsNeverCut() {
    String text =
        "remark,a,y\n"
            + "x,1,2\n".repeat(1100)
            + ("\"" + "9,9,9\n".repeat(50) + "\",1,2\n").repeat(20);
    assertThat(read(Run.write(scratch, "late.csv", text), 40).toRows())
        .hasDimensions(1120, 2)
        .isDeepEqualTo(Collections.nCopies(1120, new double[] {1, 2}).toArray(double[][]::new));
  }

  static Stream<Arguments> broken() {
    String good = "a,width,y\n" + "1,2,3\n".repeat(500);
    return Stream.of(
        Arguments.of(
            "late.csv",
            good + "4,,6\n7,,NA\n",
            List.of(
                "late.csv, line 502",
                "'width'",
                "(2 of 502)",
                "line 503, column 'y'",
                "--missing drop")),
        Arguments.of("word.csv", good + "4,five,6\n", List.of("line 502", "'width'", "'five'")),
        Arguments.of("infinite.csv", good + "4,1e999,6\n", List.of("line 502", "'1e999'")),
        Arguments.of("suffix.csv", good + "4,1d,6\n", List.of("line 502", "'1d'")),
        Arguments.of("long.csv", good + "1,2,3,4\n", List.of("line 502", "4 cells")),
        Arguments.of("short.csv", good + "1,2\n", List.of("line 502", "'y'", "missing")),
        Arguments.of("quote.csv", good + "\"1,2,3\n4,5,6\n", List.of("line 502", "never closes")),
        Arguments.of("twice.csv", "a,a,y\n1,2,3\n", List.of("'a' twice")),
        Arguments.of("doubt.tsv", "a\ty\n1,234\t5\n", List.of("'1,234'", "--decimal")),
        Arguments.of("mixed.csv", "a;y\n1,5;2\n2,5;3\n1.5;4\n", List.of("line 4", "'1.5'")),
        Arguments.of(
            "ids.csv",
            "id,y\n"
                + IntStream.range(0, 30)
                    .mapToObj(i -> "u" + i + "," + i + "\n")
                    .collect(Collectors.joining()),
            List.of("'id'", "--exclude")),
        Arguments.of("empty.csv", "", List.of("empty")),
        Arguments.of("header.csv", "a,y\n", List.of("no rows")),
        Arguments.of("book.xlsx", "PK\3\4 and so on", List.of("spreadsheet")),
        Arguments.of("cut.parquet", "PAR1 and no more", List.of("cut.parquet", "Parquet")),
        Arguments.of(
            "repeat.svm",
            "1 1:1\n".repeat(300) + "0 7:2 1:1 7:3\n",
            List.of("line 301", "index 7")),
        Arguments.of("token.svm", "1 1:1\n0 2:x\n", List.of("line 2", "'2:x'")),
        Arguments.of("index.svm", "1 99999999999999999999:1\n", List.of("line 1", "limit")),
        Arguments.of("huge.svm", "1 1:1\n0 199999999:1\n", List.of("features needs about")));
  }

  @ParameterizedTest
  @MethodSource("broken")
  void aBrokenFileIsRefusedWithItsPlace(String name, String text, List<String> mentions) {
    for (String engine : List.of("--blocks 1", "--engine spark --blocks 3")) {
      Run.of(scratch, "fit --lambda 1 --data {} " + engine, Run.write(scratch, name, text))
          .refused(mentions.toArray(String[]::new));
    }
  }

  @Test
  void partFilesMustAgreeAndExist() {
    Run.write(scratch, "parts/1.csv", "a,b,y\n1,2,3\n");
    Run.write(scratch, "parts/2.csv", "b,a,y\n1,2,3\n");
    Run.of(scratch, "fit --lambda 1 --data {}", scratch.resolve("parts/*.csv"))
        .refused("2.csv, line 1", "header differs");
    Run.of(scratch, "fit --lambda 1 --data nowhere.csv").refused("nowhere.csv does not exist");
  }

  @Test
  void missingCellsAreDroppedOrFilledOnRequest() {
    String command = "fit --lambda 0.1 --data {} ";
    Path gaps = Run.write(scratch, "gaps.csv", "a,y\n1,2\n,9\n5,4\n3,4\n");
    Run dropped = Run.of(scratch, command + "--missing drop", gaps);
    assertThat(dropped.err()).contains("1 row with missing cells dropped");
    assertThat(dropped.objective())
        .isEqualTo(
            Run.of(scratch, command, Run.write(scratch, "less.csv", "a,y\n1,2\n5,4\n3,4\n"))
                .objective(),
            within(1e-14));
    assertThat(Run.of(scratch, command + "--missing mean", gaps).objective())
        .isEqualTo(
            Run.of(scratch, command, Run.write(scratch, "full.csv", "a,y\n1,2\n3,9\n5,4\n3,4\n"))
                .objective(),
            within(1e-14));
  }

  @Test
  void optionsOverrideDetectionWhichIsReported() throws IOException {
    Path file =
        Files.write(
            scratch.resolve("polish.txt"),
            "łuk\t2020\n1,234\t5\n2,468\t10\n".getBytes("windows-1250"));
    Run run =
        Run.of(
            scratch,
            "fit --lambda 0 --decimal point --encoding windows-1250 --label 2020 --data {}",
            file);
    assertThat(run.err()).contains("is read with tabs");
    assertThat(run.lines("coefficients.csv").get(1)).startsWith("łuk,0.00405");
  }

  @Test
  void textColumnsAreOneHot() {
    assertThat(
            read(Run.write(scratch, "text.csv", "colour,size,y\nred,1,2\nblue,2,3\nred,3,4\n"), 2)
                .toRows())
        .isDeepEqualTo(new double[][] {{0, 1, 1, 2}, {1, 0, 2, 3}, {0, 1, 3, 4}});
  }

  @Test
  void rowNamesAsRWritesThemAreNoFeature() {
    assertThat(read(Run.write(scratch, "r.txt", "\"a\" \"y\"\n\"1\" 5 6\n\"2\" 7 8\n"), 1).toRows())
        .isDeepEqualTo(new double[][] {{5, 6}, {7, 8}});
  }

  @Test
  void libsvmKeepsItsIndices() {
    assertThat(
            read(Run.write(scratch, "a.txt", "# note\n1 qid:3 3:2 1:-1 # more\n\n2\n+3 2:1e0\n"), 3)
                .toRows())
        .isDeepEqualTo(new double[][] {{-1, 0, 2, 1}, {0, 0, 0, 2}, {0, 1, 0, 3}});
    assertThat(read(Run.write(scratch, "b.txt", "1 0:4\n2 1:5\n"), 2).toRows())
        .isDeepEqualTo(new double[][] {{4, 0, 1}, {0, 5, 2}});
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cast(id as tinyint) as `a.b`, cast(id * id as decimal(9, 2)) as `c``d`",
        "array(cast(id as float), cast(id * id as float)) as features",
        "vector"
      })
  void parquetHasAnyNumericTypeArraysOrVectors(String columns) {
    Dataset<Row> table =
        TestSpark.get()
            .sql(
                "select "
                    + (columns.equals("vector") ? "id, id * id as square" : columns)
                    + ", id > 1 as label from range(0, 4, 1, 3)");
    if (columns.equals("vector")) {
      table =
          new org.apache.spark.ml.feature.VectorAssembler()
              .setInputCols(new String[] {"id", "square"})
              .setOutputCol("features")
              .transform(table);
    }
    table.write().parquet(scratch.resolve("table").toString());
    assertThat(List.of(read(scratch.resolve("table"), 1).toRows()))
        .containsExactlyInAnyOrder(new double[][] {{0, 0, 0}, {1, 1, 0}, {2, 4, 1}, {3, 9, 1}});
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "id as x, id as label             | 0   | cannot be read as Parquet",
        "double(id) as x, id as label     | 100 | cannot be read as Parquet",
        "double(null) as x, id as label   | 0   | the cell is missing"
      })
  void aLaterParquetPartIsNamedForItsFault(String columns, int cut, String message)
      throws IOException {
    Path folder = Files.createDirectory(scratch.resolve("parts"));
    List<String> parts = List.of("double(id) as x, id as label", columns);
    for (int k = 0; k < parts.size(); k++) {
      Path written = scratch.resolve("written-" + k);
      TestSpark.get()
          .sql("select " + parts.get(k) + " from range(0, 50, 1, 1)")
          .write()
          .parquet(written.toString());
      byte[] bytes =
          Files.readAllBytes(
              requireNonNull(written.toFile().listFiles((at, name) -> name.endsWith(".parquet")))[0]
                  .toPath());
      Files.write(folder.resolve(k + ".parquet"), Arrays.copyOf(bytes, bytes.length - k * cut));
    }
    Run.of(scratch, "fit --lambda 0 --data {}", folder).refused(folder + "/1.parquet", message);
  }

  private MatrixFile matrix(String text, boolean allowsMissing) {
    return MatrixFile.read(
        STORAGE,
        Run.write(scratch, "matrix.txt", text).toString(),
        ReadOptions.DETECT,
        allowsMissing);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1,2\n2,5\n",
        "a,b\n1,2\n2,5\n",
        ",2019,2020\nx,1,2\ny,2,5\n",
        ",0,1\n0,1,2\n1,2,5\n",
        "1 2\n2   5\n",
        "%%MatrixMarket matrix array real symmetric\n% note\n2 2\n1\n2\n5\n",
        "%%MatrixMarket matrix coordinate integer symmetric\n2 2 3\n2 1 2\n1 1 1\n2 2 5\n"
      })
  void matricesComeWithOrWithoutNames(String text) {
    assertThat(matrix(text, false).dense().toRows()).isDeepEqualTo(new double[][] {{1, 2}, {2, 5}});
  }

  @Test
  void emptyCellsAtTheEdgesOfAMatrixAreMissingNotTitles() {
    double none = Double.NaN;
    assertThat(matrix(",7,,\n1,,,\n,3,4,5\n2,,,\n", true).dense().values())
        .containsExactly(
            none, 7, none, none, 1, none, none, none, none, 3, 4, 5, 2, none, none, none);
    assertThat(
            matrix("%%MatrixMarket matrix array real skew-symmetric\n2 2\n3\n", false)
                .dense()
                .values())
        .containsExactly(0, -3, 3, 0);
  }

  @ParameterizedTest
  @CsvSource({
    "2 2 2|1 1 1, ends before entry 2",
    "2 2 1|3 1 1, the row must be",
    "2 2 1|1 1 1|2 2 1, more than the 1",
    "199999999 199999999 1, needs about"
  })
  void aBadMatrixMarketFileIsRefused(String body, String message) {
    assertThatThrownBy(
            () ->
                matrix(
                    "%%MatrixMarket matrix coordinate real general\n" + body.replace('|', '\n'),
                    false))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "{'blocks':[{'function':{'type':'l1','wieght':2},'A':1}],'b':[1]}| blocks[0].function:"
            + " unknown key 'wieght'",
        "{'blocks':[{'function':{'type':'l3'},'A':1}],'b':[1]}| blocks[0].function.type: there is"
            + " no function 'l3'",
        "{'blocks':[{'function':{'type':'l1'},'A':1},{'function':{'type':'l1'},'A':[[1],[2]]}],'b':[1]}|"
            + " blocks[1].A: it has 2 rows",
        "{'blocks':[{'function':{'type':'l1','weight':[1,2]},'A':[[1,2,3]]}],'b':[1]}| blocks[0]: A"
            + " has 3 columns",
        "{'blocks':[{'function':{'type':'l1'},'A':[[1,'x']]}],'b':[1]}| blocks[0].A[0][1]: expected"
            + " a finite number",
        "{'blocks':[{'function':{'type':'l1'},'A':'none.csv'}],'b':[1]}| none.csv does not exist",
        "{'blocks':[{'function':{'type':'l1'},'A':1}],'b':0,'size':2000000000}| needs about",
        "{'formatVersion':2}| Upgrade",
        "{'blocks':[1,]}| line 1, column"
      })
  void aProblemFileIsRefusedByThePlaceOfItsMistake(String json, String message) {
    Run.of(
            scratch,
            "solve {} --engine spark",
            Run.write(scratch, "problem.json", json.replace('\'', '"')))
        .refused("problem.json", message);
  }

  @Test
  void deepNestingIsRefused() {
    Run.of(scratch, "solve {}", Run.write(scratch, "deep.json", "[".repeat(100_000)))
        .refused("not valid JSON");
  }

  @Test
  void oneLevelStaysOneHoweverItWasSaved() throws IOException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.write(
        "city,y\nSão Tomé,1\nSão\u00A0Tomé,2\nSa\u0303o Tome\u0301,3\nRome,4\nSão Tom"
            .getBytes(StandardCharsets.UTF_8));
    file.write("é,5\n".getBytes("windows-1252"));
    assertThat(read(Files.write(scratch.resolve("cities.csv"), file.toByteArray()), 2).toRows())
        .isDeepEqualTo(new double[][] {{0, 1, 1}, {0, 1, 2}, {0, 1, 3}, {1, 0, 4}, {0, 1, 5}});
  }

  @Test
  void aFileOfFactorsIsReadByItsHeader() {
    String file = Run.write(scratch, "factors.csv", "note,Factor,feature\nx,0.5,b\n").toString();
    assertThat(
            new FeatureFiles(STORAGE, Features.named(List.of("a", "b"), List.of()))
                .factors(file)
                .values())
        .containsExactly(1, 0.5);
  }
}
