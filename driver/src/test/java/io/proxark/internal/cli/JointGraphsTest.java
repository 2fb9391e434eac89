package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.Csv;
import io.proxark.testing.Run;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JointGraphsTest {
  private static final int ORDER = 5;
  private static final double NU = 0.1;

  /** In numeric order. The second has fewer rows than variables. */
  private static final int[] LEVELS = {2, 10, 11};

  private static final int[] SIZES = {40, 4, 30};

  @TempDir Path scratch;

  /** The columns have unlike units, and one lies far from 0. */
  private static List<DenseMatrix> draw() {
    Random random = new Random(1);
    return Arrays.stream(SIZES)
        .mapToObj(
            rows -> {
              double[] common = Vectors.of(rows, i -> random.nextGaussian());
              return DenseMatrix.of(
                  rows,
                  ORDER,
                  (i, j) -> (j == 0 ? 1e5 : 0) + (1 + j) * (common[i] + random.nextGaussian()) / 2);
            })
        .toList();
  }

  private Path write(List<DenseMatrix> levels) {
    List<List<?>> rows = new ArrayList<>();
    for (int k = 0; k < levels.size(); k++) {
      for (double[] row : levels.get(k).toRows()) {
        rows.add(Stream.<Object>concat(Stream.of(LEVELS[k]), Arrays.stream(row).boxed()).toList());
      }
    }
    Collections.shuffle(rows, new Random(0));
    return Csv.write(scratch, "levels.csv", "site,a,b,c,d,e", rows.size(), rows::get);
  }

  private static List<DenseMatrix> matrices(Run run, String file) {
    return IntStream.range(0, LEVELS.length)
        .mapToObj(
            k -> {
              List<double[]> columns =
                  IntStream.range(0, ORDER).mapToObj(j -> run.column(file, 2 + j)).toList();
              return DenseMatrix.of(ORDER, ORDER, (i, j) -> columns.get(j)[k * ORDER + i]);
            })
        .toList();
  }

  /** From the manual's formula. */
  private static double objective(
      List<DenseMatrix> data,
      List<DenseMatrix> s,
      List<DenseMatrix> l,
      double group,
      double fused,
      double mu) {
    double sum = 0;
    for (int k = 0; k < data.size(); k++) {
      DenseMatrix rows = data.get(k);
      DenseMatrix x = s.get(k).plus(-1, l.get(k));
      double[] means = rows.adjoint(Vectors.filled(rows.rows(), 1.0 / rows.rows()));
      for (double[] row : rows.toRows()) {
        sum +=
            Vectors.dot(Vectors.minus(row, means), x.apply(Vectors.minus(row, means)))
                / rows.rows();
      }
      sum += mu * Vectors.sum(l.get(k).diagonal()) - Cholesky.of(x).orElseThrow().logDeterminant();
    }
    for (int cell : Vectors.where(ORDER * ORDER, c -> c % (ORDER + 1) != 0)) {
      double[] own = Vectors.of(s.size(), k -> s.get(k).values()[cell]);
      sum +=
          NU * Vectors.sumAbs(own)
              + group * Vectors.norm(own)
              + fused * (Math.abs(own[1] - own[0]) + Math.abs(own[2] - own[1]));
    }
    return sum;
  }

  @ParameterizedTest
  @CsvSource({
    "0.2, 0, 0, --blocks 1",
    "0, 0.2, 0, --blocks 2 --engine spark",
    "0, 0.2, 0, --blocks 9 --method gr-ppa",
    "0.1, 0, 0.3, --blocks 2 --method parallel-ppa",
    "0, 0.1, 0.3, --blocks 3"
  })
  void noStepFromTheAnswerLowersItsObjective(
      double group, double fused, double mu, String options) {
    List<DenseMatrix> data = draw();
    Run run =
        Run.of(
                scratch,
                "graph --data {} --by site --tol 1e-10 --lambda {} --group-penalty {} --fused {} "
                    + options
                    + (mu > 0 ? " --trace-penalty " + mu : ""),
                write(data),
                NU,
                group,
                fused)
            .optimal();
    List<DenseMatrix> s = matrices(run, "sparse.csv");
    List<DenseMatrix> l =
        mu > 0
            ? matrices(run, "low-rank.csv")
            : Collections.nCopies(s.size(), DenseMatrix.zeros(ORDER, ORDER));
    double least = objective(data, s, l, group, fused, mu);

    assertThat(run.objective()).isCloseTo(least, within(1e-7));
    for (int cell = 0; cell < ORDER * ORDER; cell++) {
      for (int moved = 1; moved < 16; moved++) {
        int which = moved;
        int own = cell;
        DenseMatrix step =
            DenseMatrix.of(
                ORDER,
                ORDER,
                (i, j) ->
                    i * ORDER + j == own || j * ORDER + i == own ? (which < 8 ? 1e-3 : -1e-3) : 0);
        List<DenseMatrix> other =
            IntStream.range(0, 3).mapToObj(k -> s.get(k).plus(which >> k & 1, step)).toList();
        assertThat(objective(data, other, l, group, fused, mu))
            .isGreaterThanOrEqualTo(least - 1e-8);
      }
    }
  }

  @Test
  void withoutTiesEachLevelHasItsOwnGraph() {
    List<DenseMatrix> data = draw();
    String command =
        "graph --lambda 0.1 --penalize-diagonal --trace-penalty 0.3 --tol 1e-9 --data {} ";
    double apart =
        data.stream()
            .mapToDouble(
                own ->
                    Run.of(scratch, command + "--exclude site", write(List.of(own)))
                        .optimal()
                        .objective())
            .sum();

    assertThat(Run.of(scratch, command + "--by site", write(data)).optimal().objective())
        .isCloseTo(apart, within(1e-6));
  }

  @Test
  void theReportSaysWhichEdgeChanges() {
    Run run =
        Run.of(
                scratch,
                "graph --data datasets/examples/sensors.csv --exclude reading --by month --lambda"
                    + " 0.2 --fused 0.1")
            .optimal();

    assertThat(run.lines("edges.csv"))
        .startsWith("month,from,to,precision,partialCorrelation")
        .anyMatch(line -> line.startsWith("3,speed,fan,"))
        .noneMatch(line -> line.startsWith("2,speed,fan,"));
    assertThat(String.join("", run.lines("report.html")))
        .containsPattern("\"After\"],\\[\"speed.{1,10}fan\",\"2\",\"3\"");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "x,1,2/x,2,1/y,1,1; ; 'the level ''y'' of ''k'' has a single row'",
        "x,1,2/x,2,1/y,1,0.1/y,2,0.1/y,3,0.1; ; 'only one value in the column ''b'''",
        "x,1,2/x,2,1; --fused 1 --group-penalty 1; either"
      })
  void badInputIsNamed(String rows, String options, String mention) {
    Run.of(
            scratch,
            "graph --data {} --by k --lambda 0.1" + (options == null ? "" : " " + options),
            Run.write(scratch, "bad.csv", "k,a,b\n" + rows.replace('/', '\n')))
        .refused(mention);
  }
}
