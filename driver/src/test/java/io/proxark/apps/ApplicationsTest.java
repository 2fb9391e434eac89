package io.proxark.apps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.apps.BlurKernels;
import io.proxark.internal.apps.Picture;
import io.proxark.internal.apps.files.Pictures;
import io.proxark.internal.image.Blur;
import io.proxark.internal.image.Grid;
import io.proxark.internal.io.Storage;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.Run;
import io.proxark.testing.TestSpark;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ApplicationsTest {
  private final Random random = new Random(4);

  @TempDir Path scratch;

  private DenseMatrix gaussian(int rows, int columns) {
    return DenseMatrix.of(rows, columns, (i, j) -> random.nextGaussian());
  }

  private static <T> T optimal(Solution<T> solution) {
    assertThat(solution.status()).as(solution.certificate().toString()).isEqualTo(Status.OPTIMAL);
    return solution.value();
  }

  private static void assertRecovers(double[][] found, DenseMatrix planted) {
    assertThat(Vectors.distance(DenseMatrix.of(found).values(), planted.values()))
        .isLessThan(1e-4 * Vectors.norm(planted.values()));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1})
  void robustPcaRecoversBothParts(double missing) {
    DenseMatrix lowRank = gaussian(90, 3).times(gaussian(3, 70));
    DenseMatrix holes =
        DenseMatrix.of(90, 70, (i, j) -> random.nextDouble() < missing ? Double.NaN : 0);
    DenseMatrix sparse =
        DenseMatrix.of(
            90,
            70,
            (i, j) ->
                holes.get(i, j) == 0 && random.nextDouble() < 0.04
                    ? 10 * random.nextGaussian()
                    : 0);
    Applications.Decomposition parts =
        optimal(Applications.robustPca(lowRank.plus(1, sparse).plus(1, holes).toRows()).solve());
    assertRecovers(parts.lowRank(), lowRank);
    assertRecovers(parts.sparse(), sparse);
  }

  @Test
  void robustPcaSeesThroughNoise() {
    DenseMatrix lowRank = gaussian(60, 2).times(gaussian(2, 60));
    DenseMatrix seen =
        lowRank
            .plus(0.05, gaussian(60, 60))
            .plus(1, DenseMatrix.of(60, 60, (i, j) -> random.nextInt(30) == 0 ? 20 : 0));
    DenseMatrix found =
        DenseMatrix.of(
            optimal(Applications.robustPca(seen.toRows(), 1 / Math.sqrt(60), 0.05).solve())
                .lowRank());
    assertThat(Vectors.distance(found.values(), lowRank.values())).isLessThan(0.05 * 60);
  }

  @Test
  void completionRecoversTheMatrixAndKeepsTheObservedCells() {
    DenseMatrix planted = gaussian(70, 2).times(gaussian(2, 80));
    DenseMatrix seen =
        DenseMatrix.of(70, 80, (i, j) -> random.nextBoolean() ? planted.get(i, j) : Double.NaN);
    double[][] found =
        optimal(Applications.complete(seen.toRows()).solve(TestSpark.get(), Options.defaults()));
    assertRecovers(found, planted);
    seen.forEach((i, j, value) -> assertThat(Double.isNaN(value) || found[i][j] == value).isTrue());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void basisPursuitRecoversASparseSignal(int sides) {
    DenseMatrix a = gaussian(50, 160);
    DenseMatrix signal =
        DenseMatrix.of(160, sides, (j, c) -> j % 23 == 0 ? random.nextGaussian() : 0);
    assertRecovers(
        optimal(
            Applications.basisPursuit(a, a.times(signal).toRows())
                .solve(TestSpark.get(), Options.defaults())),
        signal);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "cppa", "relaxed-admm"})
  void gamesHaveTheirKnownValues(String method) {
    Options options = Options.defaults().withMethod(method);
    Applications.Strategies mixed =
        optimal(Applications.game(new double[][] {{3, -1}, {-2, 1}}).solve(options));
    assertThat(mixed.value()).isCloseTo(1.0 / 7, within(1e-6));
    assertThat(mixed.rows()).containsExactly(new double[] {3.0 / 7, 4.0 / 7}, within(1e-5));
    assertThat(mixed.columns()).containsExactly(new double[] {2.0 / 7, 5.0 / 7}, within(1e-5));
    assertThat(
            optimal(
                    Applications.game(new double[][] {{0, -1, 2}, {1, 0, -1}, {-2, 1, 0}})
                        .solve(options))
                .value())
        .isCloseTo(0, within(1e-6));
    assertThat(
            optimal(
                    Applications.game(new double[][] {{1004, 1002, 1005}, {1001, 1000, 1009}})
                        .solve(options))
                .value())
        .isCloseTo(1002, within(1e-4));
  }

  /**
   * At the optimum W = X⁻¹ has |W − C| ≤ λ off the diagonal, with equality and X's sign on its
   * edges.
   */
  @ParameterizedTest
  @CsvSource({"1, 0.1, auto", "1e-8, 0.1, auto", "1, 0.55, auto", "1, 0.55, cppa"})
  void theGraphicalLassoMeetsItsOptimalityConditionsOnASingularCovariance(
      double unit, double strength, String method) {
    DenseMatrix covariance =
        DenseMatrix.square(Vectors.times(unit / 15, Gram.ofColumns(gaussian(15, 24)).values()));
    double lambda = strength * unit;
    Options options = Options.defaults().withTolerance(1e-10).withMethod(method);
    Application<double[][]> lasso = Applications.graphicalLasso(covariance.toRows(), lambda, false);
    DenseMatrix x =
        DenseMatrix.of(
            optimal(
                strength > 0.5 && method.equals("auto")
                    ? lasso.solve(TestSpark.get(), options)
                    : lasso.solve(options)));
    assertThat(x.values()).isEqualTo(x.transpose().values());
    DenseMatrix excess = SymmetricEigen.of(x).map(value -> 1 / value).plus(-1, covariance);
    x.forEach(
        (i, j, value) ->
            assertThat(excess.get(i, j))
                .isCloseTo(
                    i == j ? 0 : lambda * Math.signum(value),
                    within(value == 0 ? lambda * 1.001 : 1e-3 * unit)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "gr-ppa", "hty", "corrected-admm"})
  void theLatentModelFindsACommonFactor(String method) {
    DenseMatrix covariance = DenseMatrix.of(12, 12, (i, j) -> i == j ? 2 : 1);
    Solution<Applications.Decomposition> solution =
        Applications.latentGraph(covariance.toRows(), 0.2, 0.05, false)
            .solve(Options.defaults().withMethod(method));
    // By symmetry S = sI and L = l·11ᵀ/12, which leaves 11/s + 1/(s − l) = 24 and 1/(s − l) = 13 −
    // μ.
    double s = 11 / 11.05;
    assertThat(DenseMatrix.of(optimal(solution).sparse()).values())
        .containsExactly(DenseMatrix.zeros(12, 12).shifted(s).values(), within(1e-3));
    assertThat(DenseMatrix.of(solution.value().lowRank()).values())
        .containsExactly(Vectors.filled(144, (s - 1 / 12.95) / 12), within(1e-3));
  }

  @Test
  void theCovarianceIsComputedOnSpark() {
    Dataset<Row> data =
        TestSpark.get().sql("select array(id + 1e9, -2 * id) as x from range(0, 4, 1, 3)");
    assertThat(DenseMatrix.of(Applications.covariance(data, "x")).values())
        .containsExactly(new double[] {1.25, -2.5, -2.5, 5}, within(1e-6));
  }

  @Test
  void theNearestCorrelationMatrixIsValidExactly() {
    // Higham's example.
    Solution<double[][]> known =
        Applications.nearestCorrelation(new double[][] {{1, 1, 0}, {1, 1, 1}, {0, 1, 1}}).solve();
    assertThat(known.certificate().objective())
        .isCloseTo(0.13928138672394993, withinPercentage(1e-4));
    double[][] noisy = gaussian(30, 30).symmetricPart().toRows();
    for (Options options : List.of(Options.defaults(), Options.defaults().withMaxIterations(2))) {
      DenseMatrix x =
          DenseMatrix.of(
              Applications.nearestCorrelation(
                      noisy, new double[][] {{-0.3}}, new double[][] {{0.3}})
                  .solve(options)
                  .value());
      assertThat(x.diagonal()).containsOnly(1);
      assertThat(x.values()).isEqualTo(x.transpose().values());
      assertThat(SymmetricEigen.of(x).values()[0]).isNotNegative();
      assertThat(Vectors.maxAbs(x.shifted(-1).values())).isLessThanOrEqualTo(0.3);
    }
    assertThat(
            Applications.nearestCorrelation(noisy, new double[][] {{-1}}, new double[][] {{-0.5}})
                .solve()
                .status())
        .isEqualTo(Status.INFEASIBLE);
    assertThat(
            optimal(Applications.nearestCorrelation(new double[][] {{1, 0.5}, {0.5, 1}}).solve())[
                0][1])
        .isCloseTo(0.5, within(1e-12));
  }

  private Picture blurred(Picture sharp, DenseMatrix kernel, double noise) {
    double[] clean =
        Blur.of(new Grid(sharp.height(), sharp.width(), sharp.channels()), kernel)
            .apply(sharp.samples(), 0, false);
    return sharp.withSamples(Vectors.map(clean, value -> value + noise * random.nextGaussian()));
  }

  private static Picture crop(
      Picture picture, int top, int height, int width, boolean sixteenBits) {
    double[] samples =
        Vectors.of(
            picture.channels() * height * width,
            k -> picture.at(k / (height * width), top + k / width % height, top + k % width));
    return new Picture(height, width, picture.channels(), samples, new double[0], sixteenBits);
  }

  private static Picture restored(Picture seen, DenseMatrix kernel, double mu, boolean periodic) {
    BufferedImage image = Pictures.toImage(seen);
    return Pictures.of(optimal(Applications.deblur(image, kernel.toRows(), mu, periodic).solve()));
  }

  private static double gain(Picture sharp, Picture seen, Picture restored) {
    return 20
        * Math.log10(
            Vectors.distance(seen.samples(), sharp.samples())
                / Vectors.distance(restored.samples(), sharp.samples()));
  }

  @Test
  void thePapersDeblurringGainsFourDecibels() {
    Picture sharp = Pictures.read(Storage.fromEnvironment(), "datasets/camera_256.png");
    Picture seen = blurred(sharp, BlurKernels.disk(7), 0.01);
    assertThat(gain(sharp, seen, restored(seen, BlurKernels.disk(7), 1000, true))).isGreaterThan(4);
  }

  @Test
  void aColourPhotographOfAnySizeDoesNotRingWhateverItsDepth() {
    Picture whole = Pictures.read(Storage.fromEnvironment(), "datasets/astronaut_256.png");
    DenseMatrix motion =
        BlurKernels.normalized(DenseMatrix.of(4, 7, (i, j) -> i == j / 2 ? 1 + j : 0));
    Picture smeared = blurred(whole, motion, 0.003);
    Picture sharp = crop(whole, 40, 61, 83, false);
    Picture seen = crop(smeared, 40, 61, 83, false);
    double open = gain(sharp, seen, restored(seen, motion, 3000, false));
    assertThat(open)
        .isGreaterThan(8)
        .isGreaterThan(gain(sharp, seen, restored(seen, motion, 3000, true)) + 8);
    Picture deep = restored(crop(smeared, 40, 61, 83, true), motion, 3000, false);
    assertThat(deep.sixteenBits()).isTrue();
    assertThat(gain(sharp, seen, deep)).isCloseTo(open, within(0.5));
  }

  @Test
  void withNoKernelNoiseIsRemoved() {
    Picture sharp =
        crop(Pictures.read(Storage.fromEnvironment(), "datasets/camera_256.png"), 30, 70, 70, true);
    Picture seen = blurred(sharp, BlurKernels.none(), 0.06);
    assertThat(gain(sharp, seen, restored(seen, BlurKernels.none(), 20, false))).isGreaterThan(6);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "graph --data datasets/diabetes.csv --lambda 0.5; edges.csv",
        "graph --data datasets/wine.csv --exclude cultivar --lambda 0.1 --engine spark; sparse.csv",
        "graph --data datasets/ionosphere.csv --exclude Class,V2 --lambda 0.01 --trace-penalty 0.1;"
            + " low-rank.csv",
        "nearest-correlation --matrix datasets/examples/correlations.csv --upper 0.6; matrix.csv",
        "deblur --image datasets/examples/camera-blurred.png --kernel disk:4 --mu 2000 --tol 0.1;"
            + " image.png",
        "robust-pca --matrix datasets/examples/corrupted.csv --method gr-ppa; sparse.csv",
        "complete --matrix datasets/examples/incomplete.csv --method cppa; matrix.csv",
        "basis-pursuit --matrix datasets/examples/sensing.csv --rhs"
            + " datasets/examples/measurements.csv --method parallel-ppa --blocks 3; solution.csv",
        "game --payoff datasets/examples/penalty-kicks.csv; row-strategy.csv",
        "lp datasets/examples/transport.mps --method balanced-ppa; dual.csv",
        "solve datasets/problems/portfolio.json --average; solution.json",
        "solve datasets/problems/sparse-recovery.json --engine spark; solution.json",
        "solve datasets/problems/steps.json; solution.json",
        "solve datasets/problems/saddle.json; solution.json"
      })
  void everyCommandSolvesItsExample(String command, String file) {
    assertThat(Run.of(scratch, command).optimal().folder().resolve(file)).isNotEmptyFile();
  }

  @Test
  void namesThatComeInGoOutAndBadMatricesAreNamed() {
    assertThat(
            Run.of(scratch, "nearest-correlation --matrix datasets/examples/correlations.csv")
                .lines("matrix.csv")
                .get(3))
        .startsWith("gold,0.4088");
    Run.of(
            scratch,
            "graph --lambda 1 --covariance {}",
            Run.write(scratch, "c.csv", "u,v\n1,0\n0,0\n"))
        .refused("c.csv", "variance of variable 'v'");
    Run.of(scratch, "graph --lambda 0 --covariance {}", Run.write(scratch, "c.csv", "1,1\n1,1\n"))
        .refused("singular");
    Run.of(
            scratch,
            "nearest-correlation --matrix {}",
            Run.write(scratch, "c.csv", "1,0.5\n-0.5,1\n"))
        .refused("not symmetric", "row '2', column '1'");
    Run.of(scratch, "deblur --mu 1 --image datasets/wine.csv").refused("not a PNG");
    Run.of(scratch, "deblur --mu 1 --image datasets/camera_256.png --kernel box:3")
        .refused("--kernel");
  }
}
