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
import io.proxark.internal.apps.JointGraphModel;
import io.proxark.internal.apps.LinearProgram;
import io.proxark.internal.apps.LowRankModel;
import io.proxark.internal.apps.LpModel;
import io.proxark.internal.apps.Model;
import io.proxark.internal.apps.Parts;
import io.proxark.internal.apps.Picture;
import io.proxark.internal.apps.TallLowRank;
import io.proxark.internal.apps.files.MpsReader;
import io.proxark.internal.apps.files.Pictures;
import io.proxark.internal.apps.files.Views;
import io.proxark.internal.check.Checks;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.report.View;
import io.proxark.internal.terms.Schema;
import io.proxark.spi.LinearOperator;
import java.awt.image.BufferedImage;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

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
    return of(model, graph -> graph.sparse().toRows(), Views::graph);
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
    return of(
        model,
        graph -> new Decomposition(graph.sparse().toRows(), graph.lowRank().toRows()),
        Views::graph);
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
            Blocking.on(platform, OptionalInt.empty()));
    try (TrainingData rows =
        Packing.of(
            table,
            Schema.ofVectors(featuresCol, null, null, null, List.of()),
            Roles.Missing.ERROR,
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
    DenseMatrix given = DenseMatrix.of(matrix);
    return of(
        new CorrelationModel(
            given, Integer::toString, DenseMatrix.ofAny(lower), DenseMatrix.ofAny(upper)),
        DenseMatrix::toRows,
        nearest -> Views.correlation(given, nearest));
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
    return deblur(Pictures.of(image), kernel, mu, periodic, Pictures::toImage);
  }

  /**
   * {@return the same for samples, which are neither rounded nor clipped}
   *
   * @param samples one channel or three, end to end, each row by row
   * @param height the number of rows
   * @param width the number of columns
   * @param kernel the blur, which is scaled to add up to 1
   * @param mu how closely to follow the samples
   * @param periodic whether the edges wrap around
   */
  public static Application<double[]> deblur(
      double[] samples, int height, int width, double[][] kernel, double mu, boolean periodic) {
    long pixels = (long) height * width;
    require(
        height > 0 && width > 0 && (samples.length == pixels || samples.length == 3 * pixels),
        "an image of {} x {} needs one or three samples a pixel, but there are {} in all",
        height,
        width,
        samples.length);
    Picture given =
        new Picture(
            height,
            width,
            (int) (samples.length / pixels),
            Checks.finite("the image", samples.clone()),
            new double[0],
            false);
    return deblur(given, kernel, mu, periodic, Picture::samples);
  }

  private static <T> Application<T> deblur(
      Picture given, double[][] kernel, double mu, boolean periodic, Function<Picture, T> convert) {
    return new Application<>(
        new DeblurModel(given, DenseMatrix.of(kernel), mu, periodic),
        Options.defaults().withTolerance(DeblurModel.TOLERANCE),
        convert,
        restored -> Views.deblur(given, restored));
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
    return robustPca(DenseMatrix.ofAny(matrix), OptionalDouble.empty(), 0);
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
    return robustPca(DenseMatrix.ofAny(matrix), OptionalDouble.of(lambda), noise);
  }

  /**
   * {@return robust PCA with the default weight}
   *
   * @param matrix with NaN for a missing cell
   * @param noise the standard deviation of the noise in every cell, or 0
   */
  public static Application<Decomposition> noisyRobustPca(double[][] matrix, double noise) {
    return robustPca(DenseMatrix.ofAny(matrix), OptionalDouble.empty(), noise);
  }

  private static Application<Decomposition> robustPca(
      DenseMatrix given, OptionalDouble lambda, double noise) {
    return of(
        LowRankModel.robustPca(given, lambda, noise),
        Applications::decomposition,
        parts -> Views.robustPca(given, parts));
  }

  /**
   * {@return the completion with the least nuclear norm}
   *
   * @param matrix with NaN for a missing cell
   */
  public static Application<double[][]> complete(double[][] matrix) {
    DenseMatrix given = DenseMatrix.ofAny(matrix);
    return of(
        LowRankModel.completion(given),
        parts -> parts.lowRank().toRows(),
        parts -> Views.completion(given, parts));
  }

  /**
   * {@return robust PCA of a table, whose rows stay on the executors}
   *
   * @param data up to 5000 columns of numbers, with null or NaN for a missing cell
   * @param keep its other columns, such as an id, which are copied to the parts
   * @param lambda the weight of the sparse part; null for the default
   * @param noise the standard deviation of the noise in every cell, or 0
   */
  public static TableApplication<TableParts> tallRobustPca(
      Dataset<?> data, List<String> keep, @Nullable Double lambda, double noise) {
    return TableParts.of(
        data, keep, table -> TallLowRank.robustPca(table, optional(lambda), noise));
  }

  /**
   * {@return the completion of such a table with the least nuclear norm}
   *
   * @param data as for {@link #tallRobustPca}
   * @param keep likewise
   */
  public static TableApplication<TableParts> tallComplete(Dataset<?> data, List<String> keep) {
    return TableParts.of(data, keep, TallLowRank::completion);
  }

  /**
   * {@return one Gaussian graph for each level of a key, tied by at most one of two penalties}
   *
   * @param data the key, and a column for each variable
   * @param key its name
   * @param lambda the L1 penalty on each S
   * @param groupPenalty the penalty that gives all levels the same edges, or 0
   * @param fused the penalty on an edge's change between neighbouring levels, or 0
   * @param tracePenalty the penalty on the trace of each L; null for no latent variables
   * @param penalizeDiagonal whether the L1 penalty covers the diagonal
   */
  public static TableApplication<JointGraphs> jointGraphs(
      Dataset<?> data,
      String key,
      double lambda,
      double groupPenalty,
      double fused,
      @Nullable Double tracePenalty,
      boolean penalizeDiagonal) {
    return JointGraphs.of(
        data,
        key,
        new JointGraphModel(lambda, penalizeDiagonal, groupPenalty, fused, optional(tracePenalty)));
  }

  private static OptionalDouble optional(@Nullable Double value) {
    return value == null ? OptionalDouble.empty() : OptionalDouble.of(value);
  }

  /**
   * {@return the X with AX = B whose rows have the least sum of norms}
   *
   * @param a dense or sparse, from {@link io.proxark.Operators}
   * @param b a column for each right side
   */
  public static Application<double[][]> basisPursuit(LinearOperator a, double[][] b) {
    return of(
        new BasisPursuitModel(readable(a), DenseMatrix.of(b)),
        DenseMatrix::toRows,
        x -> Views.basisPursuit(readable(a), x, Integer::toString));
  }

  /**
   * {@return a zero-sum game}
   *
   * @param payoff what the row player wins
   */
  public static Application<Strategies> game(double[][] payoff) {
    return of(
        new GameModel(DenseMatrix.of(payoff)),
        found -> new Strategies(found.rows(), found.columns(), found.value()),
        found -> Views.game(found.rows(), found.columns(), Integer::toString, Integer::toString));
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
        found -> new LpValues(found.x(), found.duals(), program.columnNames(), program.rowNames()),
        found -> Views.linearProgram(program, found));
  }

  /**
   * Shares items among users, for the greatest Σ value·share. A user's shares add up to at most 1,
   * and an item's to at most its capacity. It is solved at once, on the executors, and the shares
   * keep to these limits whatever the status.
   *
   * @param values with the columns user, item and value; and cost, if a whole share does not take 1
   *     of the capacity
   * @param capacities with the columns item and capacity; and minimum, if an item must give out at
   *     least that
   * @param options how to solve
   * @return the shares and the prices, with their certificate
   */
  public static Explained<Allocation> allocate(
      Dataset<?> values, Dataset<?> capacities, Options options) {
    return allocate(values, capacities, null, null, options);
  }

  /**
   * The same with limits by user, or from earlier prices.
   *
   * @param values as above
   * @param capacities as above
   * @param users with the columns user and limit: the most that a user's shares, each at most 1,
   *     add up to. For a user who is not there, or with null, that is 1
   * @param start with the columns item and price, such as {@link Allocation#prices}; null for none
   * @param options how to solve
   * @return the shares and the prices, with their certificate
   */
  public static Explained<Allocation> allocate(
      Dataset<?> values,
      Dataset<?> capacities,
      @Nullable Dataset<?> users,
      @Nullable Dataset<?> start,
      Options options) {
    return Allocation.solve(values, capacities, users, start, options);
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

  private static <S, T> Application<T> of(
      Model<S> model, Function<S, T> convert, Function<S, View> view) {
    return new Application<>(model, Options.defaults(), convert, view);
  }
}
