package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.Csv;
import io.proxark.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The table form of the low-rank commands. */
class TallTablesTest {
  private static final int ROWS = 240;
  private static final int COLUMNS = 12;

  @TempDir Path scratch;

  /** Of rank 2, with a wild cell in every seventh row, and with so many cells missing. */
  private Path table(double missing, double wild, double level) {
    Random random = new Random(2);
    double[] right = Vectors.of(2 * COLUMNS, k -> random.nextGaussian());
    return Csv.write(
        scratch,
        "table.csv",
        IntStream.range(0, COLUMNS)
            .mapToObj(j -> ",x" + j)
            .collect(Collectors.joining("", "id", "")),
        ROWS,
        i -> {
          double a = level + random.nextGaussian();
          double b = random.nextGaussian();
          return Stream.concat(
                  Stream.of("r" + i),
                  IntStream.range(0, COLUMNS)
                      .mapToObj(
                          j ->
                              random.nextDouble() < missing
                                  ? ""
                                  : Double.toString(
                                      a * right[j]
                                          + b * right[COLUMNS + j]
                                          + (i % 7 == 0 && j == i % COLUMNS ? wild : 0))))
              .toList();
        });
  }

  private static double[] cells(Stream<String[]> rows) {
    return rows.flatMap(row -> Arrays.stream(row).skip(1))
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "robust-pca, low-rank, 0, 20, 0, --blocks 1",
    "robust-pca, low-rank, 0.1, 20, 0, --blocks 7 --engine spark",
    "robust-pca, low-rank, 0, 20, 0, --blocks 300",
    "robust-pca, low-rank, 0, 1e9, 0, --blocks 3",
    "robust-pca, low-rank, 0, 20, 1000, --blocks 3",
    "robust-pca, low-rank, 0.1, 20, 0, --blocks 3 --method gr-ppa",
    "robust-pca, low-rank, 0.1, 20, 0, --blocks 3 --method parallel-ppa",
    "robust-pca --noise 0.05, low-rank, 0.1, 20, 0, --blocks 3",
    "complete, matrix, 0.3, 0, 0, --blocks 5"
  })
  void itAgreesWithTheMatrixForm(
      String command, String part, double missing, double wild, double level, String options) {
    Path data = table(missing, wild, level);
    Run matrix =
        Run.of(scratch, command + " --tol 1e-7 --method relaxed-admm --matrix {}", data).optimal();
    Run tall =
        Run.of(scratch, command + " --tol 1e-7 --data {} --keep id " + options, data).optimal();
    List<String[]> rows = Csv.parts(tall.folder().resolve(part));
    double[] expected =
        cells(matrix.lines(part + ".csv").stream().skip(1).map(line -> line.split(",", -1)));

    assertThat(tall.objective()).isCloseTo(matrix.objective(), withinPercentage(3e-5));
    assertThat(rows.stream().map(row -> row[0]))
        .containsExactlyElementsOf(IntStream.range(0, ROWS).mapToObj(i -> "r" + i).toList());
    assertThat(Vectors.distance(cells(rows.stream()), expected))
        .isLessThan(1e-3 * Vectors.norm(expected));
    assertThat(tall.lines("basis.csv")).hasSize(1 + COLUMNS);
  }

  @ParameterizedTest
  @CsvSource({"robust-pca, low-rank, 20", "complete, matrix, 0"})
  void aWideMatrixIsSolvedAsItsTranspose(String command, String part, double wild)
      throws IOException {
    List<String[]> tall =
        Files.readAllLines(table(0.2, wild, 0)).stream()
            .skip(1)
            .map(line -> line.split(",", -1))
            .toList();
    Path wide =
        Files.write(
            scratch.resolve("wide.csv"),
            IntStream.rangeClosed(1, COLUMNS)
                .mapToObj(
                    j ->
                        tall.stream()
                            .map(row -> row[j].isEmpty() ? "NA" : row[j])
                            .collect(Collectors.joining(",")))
                .toList());
    Run stacked = Run.of(scratch, command + " --tol 1e-7 --matrix {}", wide).optimal();
    Run blocks =
        Run.of(scratch, command + " --tol 1e-7 --method relaxed-admm --matrix {}", wide).optimal();
    double[] expected =
        cells(blocks.lines(part + ".csv").stream().map(line -> ("," + line).split(",")));

    assertThat(stacked.objective()).isCloseTo(blocks.objective(), withinPercentage(3e-5));
    assertThat(
            Vectors.distance(
                cells(stacked.lines(part + ".csv").stream().map(line -> ("," + line).split(","))),
                expected))
        .isLessThan(1e-3 * Vectors.norm(expected));
  }

  @Test
  void thePartsAddUpAndAnIterationIsOneRound() throws IOException {
    Path data = Path.of("datasets/examples/meters.csv");
    Run run =
        Run.of(
                scratch,
                "robust-pca --data {} --keep hour --blocks 4 --max-iter 60 --tol 1e-5",
                data)
            .optimal();
    double[] given =
        cells(Files.readAllLines(data).stream().skip(1).map(line -> line.split(",", -1)));
    double[] sum =
        Vectors.plus(
            cells(Csv.parts(run.folder().resolve("low-rank")).stream()),
            cells(Csv.parts(run.folder().resolve("sparse")).stream()));

    assertThat(sum).containsExactly(given, within(0.01));
    assertThat(run.result().get("rounds").asInt())
        .isLessThanOrEqualTo(run.result().get("iterations").asInt() + 3);
  }

  @Test
  void aCheckpointGoesOnWhereItWas() {
    String command = "robust-pca --data {} --keep id --blocks 3 --checkpoint {}";
    Path data = table(0.1, 20, 0);
    Run whole = Run.of(scratch, command, data, scratch.resolve("unused")).optimal();
    assertThat(Run.of(scratch, command + " --max-iter 10", data, scratch.resolve("saved")).status())
        .isEqualTo(3);
    Run resumed = Run.of(scratch, command, data, scratch.resolve("saved")).optimal();

    assertThat(resumed.err()).contains("after iteration 10");
    assertThat(resumed.objective()).isCloseTo(whole.objective(), withinPercentage(2e-4));
    assertThat(resumed.result().get("rounds").asInt())
        .isLessThan(whole.result().get("rounds").asInt());
  }

  @Test
  void zerosAreTheirOwnParts() {
    assertThat(
            Run.of(
                    scratch,
                    "robust-pca --data {}",
                    Run.write(scratch, "zeros.csv", "a,b\n0,0\n0,0\n"))
                .optimal()
                .objective())
        .isZero();
  }

  @Test
  void whatCannotBeSolvedIsNamed() {
    Path data = table(0, 0, 0);
    Run.of(scratch, "robust-pca --data {}", data).refused("'id'", "--keep");
    Run.of(scratch, "complete --data {} --keep id --method cppa", data)
        .refused("cppa", "relaxed-admm");
    Run.of(scratch, "complete --data {} --matrix {}", data, data).refused("either");
    Path wide =
        Csv.write(
            scratch,
            "wide.csv",
            IntStream.range(0, 5001).mapToObj(j -> "x" + j).collect(Collectors.joining(",")),
            2,
            i -> Collections.nCopies(5001, 0.5));
    Run.of(scratch, "complete --data {}", wide).refused("too wide", "Transpose");
  }
}
