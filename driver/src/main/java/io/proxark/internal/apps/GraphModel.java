package io.proxark.internal.apps;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.check.Checks;
import io.proxark.internal.function.ElasticNet;
import io.proxark.internal.function.NegativeLogDet;
import io.proxark.internal.function.PsdCone;
import io.proxark.internal.function.SeparableSum;
import io.proxark.internal.function.Transformed;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Embedding;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.solve.BlockSolver;
import io.proxark.internal.solve.Coupling;
import io.proxark.spi.ConvexFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;

/**
 * Minimizes ⟨X, C⟩ − log det X + ν‖S‖₁ + μ tr L subject to X = S − L and L ⪰ 0.
 *
 * <p>Without μ, L = 0 and the problem falls apart into the connected components of |C_ij| > ν,
 * which are solved side by side. Unless the run is plain, variables are scaled to unit variance.
 */
public final class GraphModel implements Model<Parts> {
  private final DenseMatrix covariance;
  private final double nu;
  private final OptionalDouble mu;
  private final boolean penalizesDiagonal;
  private final int n;

  public GraphModel(
      DenseMatrix covariance,
      IntFunction<String> names,
      double nu,
      OptionalDouble mu,
      boolean penalizesDiagonal) {
    this.covariance = Symmetry.of(covariance, "the covariance", names);
    this.nu = Checks.nonNegative("lambda", nu);
    this.mu = mu;
    this.penalizesDiagonal = penalizesDiagonal;
    this.n = covariance.rows();
    mu.ifPresent(value -> Checks.positive("the trace penalty", value));
    for (int i = 0; i < n; i++) {
      require(
          covariance.get(i, i) > 0,
          "the variance of variable {} is {}, but must be positive. Remove that variable",
          names.apply(i),
          covariance.get(i, i));
    }
    require(
        nu > 0
            || Cholesky.of(this.covariance.plus(-1e-12, diagonalOf(this.covariance))).isPresent(),
        "the covariance is singular, so with lambda 0 no finite optimum exists. Use a lambda above"
            + " 0");
  }

  private static DenseMatrix diagonalOf(DenseMatrix matrix) {
    return DenseMatrix.of(matrix.rows(), matrix.rows(), (i, j) -> i == j ? matrix.get(i, i) : 0);
  }

  @Override
  public long bytes() {
    return Double.BYTES * covariance.size();
  }

  private double weight(int i, int j) {
    return i != j || penalizesDiagonal ? nu : 0;
  }

  /** The entries that are variables: for each component, its square block, row by row. */
  public final class Layout {
    private final List<int[]> components;
    private final double[] scales;

    private Layout(List<int[]> components, double[] scales) {
      this.components = components;
      this.scales = scales;
    }

    /** Of a matrix that pairs with X, such as C. */
    private double[] packDual(DenseMatrix.Entries entries) {
      DoubleStream.Builder packed = DoubleStream.builder();
      forEach((i, j, at) -> packed.add(entries.at(i, j) / (scales[i] * scales[j])));
      return packed.build().toArray();
    }

    /** X, S or L in the user's units, from its variables; a multiplier takes the power −1. */
    public DenseMatrix unpack(double[] packed, int power) {
      DenseMatrix matrix = DenseMatrix.zeros(n, n);
      forEach(
          (i, j, at) ->
              matrix.add(
                  i,
                  j,
                  power > 0
                      ? packed[at] / (scales[i] * scales[j])
                      : packed[at] * (scales[i] * scales[j])));
      return matrix.symmetricPart();
    }

    private interface Place {
      void visit(int row, int column, int at);
    }

    private void forEach(Place visitor) {
      int at = 0;
      for (int[] component : components) {
        for (int i : component) {
          for (int j : component) {
            visitor.visit(i, j, at++);
          }
        }
      }
    }
  }

  public Layout layout(Options options) {
    List<int[]> components =
        mu.isPresent() || options.plain()
            ? List.of(Columns.all(n).indices())
            : Components.of(n, (i, j) -> Math.abs(covariance.get(i, j)) > nu ? 1 : 0);
    return new Layout(
        components,
        Vectors.of(n, i -> options.plain() ? 1 : Math.sqrt(covariance.get(i, i) + weight(i, i))));
  }

  @Override
  public Statement<Parts> state(Options options, int wanted) {
    Layout layout = layout(options);
    double[] c = layout.packDual(covariance::get);
    double[] weights = layout.packDual(this::weight);
    int m = c.length;
    double[] identity = layout.packDual((i, j) -> i == j ? layout.scales[i] * layout.scales[i] : 0);
    // The paper starts from X = I, S = 4I and L = 3I.
    boolean paper = options.plain() && mu.isPresent();
    List<UserBlock> blocks =
        precisionBlocks(layout, c, identity, options.method().isPresent() ? 1 : wanted);
    int disjoint = blocks.size();
    blocks.add(
        new UserBlock(
            new ElasticNet(new Values(weights), 0),
            DiagonalMatrix.identity(m, -1),
            Vectors.times(paper ? 4 : 1, identity)));
    if (mu.isPresent()) {
      Values trace = new Values(layout.packDual((i, j) -> i == j ? mu.getAsDouble() : 0));
      blocks.add(
          new UserBlock(
              Transformed.plus(new PsdCone(), trace, 0),
              DiagonalMatrix.identity(m, 1),
              Vectors.times(paper ? 3 : 0, identity)));
    }
    // At the optimum X⁻¹ = C − λ, and λ holds back as much of C as the penalty lets it.
    double[] multiplier =
        options.plain() || mu.isPresent()
            ? null
            : Vectors.of(
                m,
                k -> identity[k] != 0 ? -weights[k] : Vectors.clamp(c[k], -weights[k], weights[k]));
    MethodKind method = mu.isPresent() ? MethodKind.PARALLEL_PPA : MethodKind.RELAXED_ADMM;
    double penalty = options.plain() ? 1 : Vectors.clamp(8 * Vectors.sum(weights) / m, 0.08, 1);
    return new Statement<>(
        blocks,
        new Coupling.Between(new double[m], new double[m]),
        new BlockSolver.Advice(method, Tuning.ANDERSON, penalty, multiplier, disjoint),
        mu.isPresent() ? 10 : 1000,
        (x, y, kkt) -> read(layout, x, disjoint, y));
  }

  /** The blocks of X: runs of components, with about equal work in each. */
  private static List<UserBlock> precisionBlocks(
      Layout layout, double[] c, double[] start, int wanted) {
    double work =
        layout.components.stream().mapToDouble(component -> Math.pow(component.length, 3)).sum();
    List<UserBlock> blocks = new ArrayList<>();
    List<Integer> sizes = new ArrayList<>();
    double done = 0;
    int from = 0;
    int to = 0;
    for (int[] component : layout.components) {
      sizes.add(component.length * component.length);
      to += component.length * component.length;
      done += Math.pow(component.length, 3);
      if (to == c.length
          || (blocks.size() + 1 < wanted && done >= work * (blocks.size() + 1) / wanted)) {
        ConvexFunction logDets =
            new SeparableSum(
                Collections.nCopies(sizes.size(), new NegativeLogDet()),
                sizes.stream().mapToInt(Integer::intValue).toArray());
        blocks.add(
            new UserBlock(
                Transformed.plus(logDets, new Values(Arrays.copyOfRange(c, from, to)), 0),
                to - from == c.length
                    ? DiagonalMatrix.identity(c.length, 1)
                    : new Embedding(c.length, from, to - from),
                Arrays.copyOfRange(start, from, to)));
        sizes.clear();
        from = to;
      }
    }
    return blocks;
  }

  /** The objective; ∞ unless S − L is positive definite. */
  public double objective(DenseMatrix x, Parts parts) {
    double[] penalty = {mu.orElse(0) * Vectors.sum(parts.lowRank().diagonal())};
    parts.sparse().forEach((i, j, value) -> penalty[0] += weight(i, j) * Math.abs(value));
    return Vectors.dot(x.values(), covariance.values())
        + new NegativeLogDet().value(x.values())
        + penalty[0];
  }

  private Candidate<Parts> read(Layout layout, List<double[]> x, int firstOfS, double[] y) {
    DenseMatrix lowRank =
        mu.isPresent() ? layout.unpack(x.get(firstOfS + 1), 1) : DenseMatrix.zeros(n, n);
    Parts parts = new Parts(layout.unpack(x.get(firstOfS), 1), lowRank);
    double objective = objective(parts.sparse().plus(-1, lowRank), parts);
    if (!Double.isFinite(objective)) {
      // Far from the optimum the sparse S may not be definite. The dense X̃ + L always is.
      DenseMatrix definite = layout.unpack(ModelRun.join(x.subList(0, firstOfS)), 1);
      parts = new Parts(definite.plus(1, lowRank), lowRank);
      objective = objective(definite, parts);
    }
    // Between components, λ = C makes X⁻¹ block diagonal.
    DenseMatrix inside = layout.unpack(Vectors.filled(y.length, 1), 1);
    DenseMatrix given = layout.unpack(y, -1);
    DenseMatrix sparse = parts.sparse();
    DenseMatrix clipped =
        DenseMatrix.of(
            n,
            n,
            (i, j) ->
                Vectors.clamp(
                    inside.get(i, j) == 0 ? covariance.get(i, j) : given.get(i, j),
                    -weight(i, j),
                    weight(i, j)));
    DenseMatrix snapped =
        DenseMatrix.of(
            n,
            n,
            (i, j) ->
                sparse.get(i, j) == 0
                    ? clipped.get(i, j)
                    : -Math.signum(sparse.get(i, j)) * weight(i, j));
    double bound = mu.isPresent() ? Math.max(dual(clipped), dual(snapped)) : dual(snapped);
    // The objective shifts by n·log c when C is scaled by c, so it counts only within limits of n.
    double size = Vectors.clamp(Math.abs(objective), 1e-3 * n, n);
    return new Candidate<>(
        parts, new Certificate(objective, Math.abs(objective - bound) / size, 0, 0));
  }

  /** n + log det(C − λ), for |λ_ij| ≤ ν; λ is first scaled so that λ ⪯ μI. */
  private double dual(DenseMatrix multiplier) {
    double largest = mu.isPresent() ? SymmetricEigen.of(multiplier).values()[n - 1] : 0;
    double t = largest > mu.orElse(0) ? mu.orElse(0) / largest : 1;
    return n - new NegativeLogDet().value(covariance.plus(-t, multiplier).values());
  }
}
