package io.proxark.internal.apps;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.block.LowRankNuclearNorm;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.check.Checks;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.function.Box;
import io.proxark.internal.function.ElasticNet;
import io.proxark.internal.function.LossSum;
import io.proxark.internal.function.NuclearNorm;
import io.proxark.internal.function.Separable;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Svd;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Scale;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.loss.Huber;
import io.proxark.internal.lowrank.Misfit;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.solve.BlockSolver;
import io.proxark.internal.solve.Coupling;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;

/**
 * Minimizes ‖L‖_* + h(M − L), where h sees only the observed cells:
 *
 * <ul>
 *   <li>robust PCA: h = λ‖S‖₁;
 *   <li>with noise: h = the least λ‖S‖₁ + μ/2‖N‖² over S + N, which is a Huber function;
 *   <li>completion: h is the indicator of zero, as if λ were infinite.
 * </ul>
 */
public final class LowRankModel implements Model<Parts> {
  private final int rows;
  private final int columns;

  /** NaN where a cell is missing. */
  private final double[] given;

  /** 0 where a cell is missing. */
  private final double[] cells;

  /** 1 where a cell is observed, and 0 where not. */
  private final double[] observed;

  private final Misfit misfit;

  private LowRankModel(DenseMatrix matrix, Misfit misfit) {
    this.given = matrix.values();
    this.rows = matrix.rows();
    this.columns = matrix.columns();
    Checks.fitsInMemory("a matrix of " + rows + " x " + columns, 120.0 * matrix.size());
    this.observed = Vectors.map(matrix.values(), value -> Double.isNaN(value) ? 0 : 1);
    this.cells =
        Checks.finite(
            "the matrix", Vectors.map(matrix.values(), value -> Double.isNaN(value) ? 0 : value));
    this.misfit = misfit;
    require(Vectors.sum(observed) > 0, "the matrix has no observed cell");
  }

  /** NaN marks a missing cell. */
  public static LowRankModel robustPca(DenseMatrix matrix, OptionalDouble lambda, double noise) {
    double observed =
        (double) Arrays.stream(matrix.values()).filter(value -> !Double.isNaN(value)).count();
    return new LowRankModel(
        matrix, Misfit.robust(matrix.rows(), matrix.columns(), observed, lambda, noise));
  }

  public static LowRankModel completion(DenseMatrix matrix) {
    return new LowRankModel(matrix, Misfit.COMPLETION);
  }

  public double lambda() {
    return misfit.lambda();
  }

  @Override
  public long bytes() {
    return (long) Double.BYTES * cells.length;
  }

  /**
   * As the table of its longer side. The two blocks of {@link #state} serve the methods that need
   * the multiplier on the driver, and are what a matrix's checkpoints hold.
   */
  @Override
  public Optional<ModelRun.Solved<Parts>> solveStacked(Platform platform, int blocks, Loop loop) {
    if (!BlockSolver.isLeftOpen(loop.options())
        || loop.saves()
        || Math.min(rows, columns) > NumberTable.MOST_COLUMNS) {
      return Optional.empty();
    }
    UnaryOperator<DenseMatrix> upright =
        rows < columns ? DenseMatrix::transpose : UnaryOperator.identity();
    try (NumberTable table = NumberTable.of(upright.apply(matrix(given)), platform, blocks, loop)) {
      ModelRun.Solved<TallLowRank.Found> solved = new TallLowRank(table, misfit).solve(loop);
      TallLowRank.Found found = solved.outcome().solution();
      Parts parts =
          new Parts(
              upright.apply(table.collect(found.sparse())),
              upright.apply(table.collect(found.lowRank())));
      return Optional.of(
          new ModelRun.Solved<>(solved.outcome().with(parts), solved.method(), solved.ray()));
    }
  }

  private Separable cost() {
    double lambda = misfit.lambda();
    double mu = misfit.mu();
    if (misfit.completes()) {
      double[] room = Vectors.map(observed, seen -> seen > 0 ? 0 : Double.POSITIVE_INFINITY);
      return new Box(new Values(Vectors.map(room, limit -> -limit)), new Values(room));
    }
    return Double.isInfinite(mu)
        ? new ElasticNet(new Values(Vectors.times(lambda, observed)), 0)
        : new LossSum(
            new Huber(lambda / mu), Values.of(0), new Values(Vectors.times(mu, observed)));
  }

  @Override
  public Statement<Parts> state(Options options, int blocks) {
    int m = cells.length;
    double size =
        Vectors.norm(misfit.completes() ? cells : Scale.tame(cells))
            * Math.sqrt(m / Vectors.sum(observed));
    return new Statement<>(
        List.of(
            UserBlock.identity(new LowRankNuclearNorm(rows, columns), m, 1),
            UserBlock.identity(cost(), m, 1)),
        new Coupling.Between(cells, cells),
        BlockSolver.Advice.of(MethodKind.RELAXED_ADMM, Tuning.ANDERSON, firstPenalty(size)),
        1,
        (x, y, kkt) -> read(x.get(0), x.get(1), y));
  }

  /**
   * For data of this norm. The first threshold 1/β lets only the largest singular values through.
   */
  static double firstPenalty(double norm) {
    return norm > 0 ? 10 / norm : 1;
  }

  /** The certificate uses full decompositions, so it does not rest on the partial ones. */
  private Candidate<Parts> read(double[] lowRank, double[] rest, double[] y) {
    double[] written = Vectors.of(given.length, k -> misfit.written(given[k], lowRank[k]));
    double[] sparse = Vectors.of(given.length, k -> misfit.sparse(given[k], lowRank[k], rest[k]));
    double[] dual = misfit.allow(given, y.clone());
    return new Candidate<>(
        new Parts(matrix(sparse), matrix(written)),
        certificate(
            misfit,
            misfit.sums(given, written, rest, dual, Vectors.maxAbs(Scale.tame(cells))),
            new NuclearNorm(rows, columns, 1).value(written),
            Svd.of(matrix(dual)).values()[0]));
  }

  /** Given the nuclear norm of the low-rank part, and the spectral norm of the dual. */
  static Certificate certificate(Misfit misfit, double[] packed, double nuclear, double spectral) {
    Misfit.Sums sums = Misfit.Sums.of(packed);
    return new Certificate(
        nuclear + sums.objective(),
        misfit.gap(sums, nuclear, spectral),
        Math.sqrt(Vectors.ratio(sums.violation(), sums.squares())),
        0);
  }

  private DenseMatrix matrix(double[] values) {
    return new DenseMatrix(rows, columns, values);
  }
}
