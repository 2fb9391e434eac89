package io.proxark.apps;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.apps.BasisPursuitModel;
import io.proxark.internal.apps.BlurKernels;
import io.proxark.internal.apps.CorrelationModel;
import io.proxark.internal.apps.Covariance;
import io.proxark.internal.apps.DeblurModel;
import io.proxark.internal.apps.GameModel;
import io.proxark.internal.apps.GraphModel;
import io.proxark.internal.apps.LinearProgram;
import io.proxark.internal.apps.LowRankModel;
import io.proxark.internal.apps.LpModel;
import io.proxark.internal.apps.Model;
import io.proxark.internal.apps.Parts;
import io.proxark.internal.apps.files.MpsReader;
import io.proxark.internal.apps.files.Pictures;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.io.table.Schema;
import io.proxark.internal.io.table.SchemaFinder;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linear.TrainingData;
import io.proxark.spi.LinearOperator;
import java.awt.image.BufferedImage;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;

/**
 * States the applications. Matrices are arrays of rows, and docs/applications.md has the
 * objectives.
 */
public final class Applications {
  private Applications() {}

  /**
   * Two parts of a matrix.
   *
   * @param sparse S
   * @param lowRank L
   */
  public record Decomposition(double[][] sparse, double[][] lowRank) {}

  /**
   * The mixed strategies of a game.
   *
   * @param rows the probability of each row
   * @param columns the probability of each column
   * @param value what the row player wins on average
   */
  public record Strategies(double[] rows, double[] columns, double value) {}

  /**
   * The values of a linear program.
   *
   * @param x by column
   * @param duals by row: the objective's rate of change with the row's limit
   * @param columnNames in the order of x
   * @param rowNames in the order of the duals
   */
  public record LpValues(
      double[] x, double[] duals, List<String> columnNames, List<String> rowNames) {}

  /**
   * {@return the graphical lasso, whose solution is the sparse precision matrix}
   *
   * @param covariance symmetric, with a positive diagonal
   * @param lambda the L1 penalty
   * @param penalizeDiagonal whether the penalty covers the diagonal
   */
  public static Application<double[][]> graphicalLasso(
      double[][] covariance, double lambda, boolean penalizeDiagonal) {
    GraphModel model =
        new GraphModel(
            DenseMatrix.of(covariance),
            Integer::toString,
            lambda,
            OptionalDouble.empty(),
            penalizeDiagonal);
    return of(model, parts -> parts.sparse().toRows());
  }

  /**
   * {@return the graph with latent variables, whose precision matrix is S − L}
   *
   * @param covariance symmetric, with a positive diagonal
   * @param lambda the L1 penalty on S
   * @param tracePenalty the penalty on the trace of L
   * @param penalizeDiagonal whether the L1 penalty covers the diagonal
   */
  public static Application<Decomposition> latentGraph(
      double[][] covariance, double lambda, double tracePenalty, boolean penalizeDiagonal) {
    GraphModel model =
        new GraphModel(
            DenseMatrix.of(covariance),
            Integer::toString,
            lambda,
            OptionalDouble.of(tracePenalty),
            penalizeDiagonal);
    return of(model, Applications::decomposition);
  }

  /**
   * {@return the covariance of the features, with the number of rows as divisor, computed on Spark}
   *
   * @param data any dataset
   * @param featuresCol its column of vectors
   */
  public static double[][] covariance(Dataset<?> data, String featuresCol) {
    SparkPlatform platform = new SparkPlatform(data.sparkSession().sparkContext());
    Table table =
        new FrameTable(
            data.select(FrameTable.column(featuresCol)),
            "the dataset",
            platform,
            Integer.MAX_VALUE);
    try (TrainingData rows =
        Packing.of(
            table,
            new Schema(List.of(), featuresCol, null, null, null),
            SchemaFinder.Missing.ERROR,
            false,
            note -> {})) {
      return Covariance.of(rows).toRows();
    }
  }

  /**
   * {@return the nearest correlation matrix}
   *
   * @param matrix symmetric
   */
  public static Application<double[][]> nearestCorrelation(double[][] matrix) {
    return nearestCorrelation(
        matrix,
        new double[][] {{Double.NEGATIVE_INFINITY}},
        new double[][] {{Double.POSITIVE_INFINITY}});
  }

  /**
   * {@return the nearest correlation matrix within bounds off the diagonal}
   *
   * @param matrix symmetric
   * @param lower of the same size, or 1 x 1 for one bound on all entries
   * @param upper likewise
   */
  public static Application<double[][]> nearestCorrelation(
      double[][] matrix, double[][] lower, double[][] upper) {
    return of(
        new CorrelationModel(
            DenseMatrix.of(matrix),
            Integer::toString,
            DenseMatrix.ofAny(lower),
            DenseMatrix.ofAny(upper)),
        DenseMatrix::toRows);
  }

  /**
   * {@return total-variation restoration; its default tolerance is 1e-3}
   *
   * @param image grey or colour
   * @param kernel the blur, which is scaled to add up to 1; {{1}} only removes noise
   * @param mu how closely to follow the image, whose pixels count from 0 to 1
   * @param periodic whether the edges wrap around
   */
  public static Application<BufferedImage> deblur(
      BufferedImage image, double[][] kernel, double mu, boolean periodic) {
    DeblurModel model = new DeblurModel(Pictures.of(image), DenseMatrix.of(kernel), mu, periodic);
    return new Application<>(
        model, Options.defaults().withTolerance(DeblurModel.TOLERANCE), Pictures::toImage);
  }

  /**
   * {@return an out-of-focus blur}
   *
   * @param radius in pixels
   */
  public static double[][] diskKernel(double radius) {
    return BlurKernels.disk(radius).toRows();
  }

  /**
   * {@return a Gaussian blur}
   *
   * @param deviation in pixels
   */
  public static double[][] gaussianKernel(double deviation) {
    return BlurKernels.gaussian(deviation).toRows();
  }

  /**
   * {@return robust PCA with the default weight and no noise}
   *
   * @param matrix with NaN for a missing cell
   */
  public static Application<Decomposition> robustPca(double[][] matrix) {
    return of(
        LowRankModel.robustPca(DenseMatrix.ofAny(matrix), OptionalDouble.empty(), 0),
        Applications::decomposition);
  }

  /**
   * {@return robust PCA}
   *
   * @param matrix with NaN for a missing cell
   * @param lambda the weight of the sparse part
   * @param noise the standard deviation of the noise in every cell, or 0
   */
  public static Application<Decomposition> robustPca(
      double[][] matrix, double lambda, double noise) {
    return of(
        LowRankModel.robustPca(DenseMatrix.ofAny(matrix), OptionalDouble.of(lambda), noise),
        Applications::decomposition);
  }

  /**
   * {@return the completion with the least nuclear norm}
   *
   * @param matrix with NaN for a missing cell
   */
  public static Application<double[][]> complete(double[][] matrix) {
    return of(
        LowRankModel.completion(DenseMatrix.ofAny(matrix)), parts -> parts.lowRank().toRows());
  }

  /**
   * {@return the X with AX = B whose rows have the least sum of norms}
   *
   * @param a dense or sparse, from {@link io.proxark.Operators}
   * @param b a column for each right side
   */
  public static Application<double[][]> basisPursuit(LinearOperator a, double[][] b) {
    return of(new BasisPursuitModel(readable(a), DenseMatrix.of(b)), DenseMatrix::toRows);
  }

  /**
   * {@return a zero-sum game}
   *
   * @param payoff what the row player wins
   */
  public static Application<Strategies> game(double[][] payoff) {
    return of(
        new GameModel(DenseMatrix.of(payoff)),
        found -> new Strategies(found.rows(), found.columns(), found.value()));
  }

  /**
   * {@return the linear program of a file}
   *
   * @param mps a Hadoop path to free or fixed MPS
   */
  public static Application<LpValues> linearProgram(String mps) {
    LinearProgram program = MpsReader.read(Storage.fromEnvironment(), mps);
    return of(
        new LpModel(program),
        found -> new LpValues(found.x(), found.duals(), program.columnNames(), program.rowNames()));
  }

  private static Matrix readable(LinearOperator operator) {
    require(
        operator instanceof Matrix,
        "a matrix-free operator cannot be split by columns; state a Problem with it instead");
    return (Matrix) operator;
  }

  private static Decomposition decomposition(Parts parts) {
    return new Decomposition(parts.sparse().toRows(), parts.lowRank().toRows());
  }

  private static <S, T> Application<T> of(Model<S> model, Function<S, T> convert) {
    return new Application<>(model, Options.defaults(), convert);
  }
}
