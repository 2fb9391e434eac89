package io.proxark.internal.apps;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.check.Checks;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.graph.Component;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntFunction;

/**
 * Minimizes ⟨X, C⟩ − log det X + ν‖S‖₁ + μ tr L subject to X = S − L and L ⪰ 0.
 *
 * <p>Without μ, L = 0 and the problem falls apart into the connected components of |C_ij| > ν,
 * which are solved side by side. Unless the run is plain, variables are scaled to unit variance.
 */
public final class GraphModel implements Model<Graph> {
  /** How many numbers the splitting holds for each entry of a component, and the ascent on rows. */
  private static final double COPIES = 120;

  private static final double ROW_COPIES = 20;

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

  /** The largest first. */
  public List<Component> components(Options options) {
    return components(options, COPIES);
  }

  private List<Component> components(Options options, double copies) {
    List<int[]> members =
        mu.isPresent() || options.plain()
            ? List.of(Columns.all(n).indices())
            : Components.of(n, (i, j) -> Math.abs(covariance.get(i, j)) > nu ? 1 : 0);
    Checks.fitsInMemory(
        "a graph with " + members.get(0).length + " variables in its largest component",
        copies * members.stream().mapToDouble(own -> Math.pow(own.length, 2)).sum());
    return members.stream().map(own -> component(own, options.plain())).toList();
  }

  private Component component(int[] own, boolean plain) {
    int order = own.length;
    double[] scales =
        Vectors.of(
            order,
            i -> plain ? 1 : Math.sqrt(covariance.get(own[i], own[i]) + weight(own[i], own[i])));
    return new Component(
        own,
        scales,
        DenseMatrix.of(
            order, order, (i, j) -> covariance.get(own[i], own[j]) / (scales[i] * scales[j])),
        DenseMatrix.of(order, order, (i, j) -> weight(i, j) / (scales[i] * scales[j])),
        mu.isPresent()
            ? Vectors.map(scales, scale -> mu.getAsDouble() / (scale * scale))
            : new double[0]);
  }

  @Override
  public Statement<Graph> state(Options options, int wanted) {
    return new GraphBlocks(components(options), options.plain())
        .cold(options.method().isPresent() ? 1 : wanted);
  }

  @Override
  public Optional<Shortcut<Graph>> shortcut(Options options, Platform platform, int blocks) {
    if (mu.isEmpty()) {
      List<Component> parts = components(options, ROW_COPIES);
      double entries = parts.stream().mapToDouble(own -> Math.pow(own.order(), 2)).sum();
      return Optional.of(
          new RowShortcut(
              parts,
              platform,
              blocks,
              options.tolerance(),
              () -> state(options, blocks),
              Checks.fits(COPIES * entries)));
    }
    Component whole = components(options).get(0);
    return whole.guess().map(start -> new LatentShortcut(whole, start));
  }
}
