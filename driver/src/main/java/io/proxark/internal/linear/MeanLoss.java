package io.proxark.internal.linear;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Summary;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.method.newton.Composite;
import io.proxark.internal.penalty.Metric;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.Fold;
import io.proxark.internal.rows.HessianRequest;
import io.proxark.internal.rows.JointPass;
import io.proxark.internal.rows.LossSums;
import io.proxark.internal.rows.Narrowing;
import io.proxark.internal.rows.RowModel;
import io.proxark.internal.rows.Standardization;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The smooth part of a linear model: the mean loss over blocks of rows, plus the couplings. */
final class MeanLoss implements Composite<MeanLoss.Point> {
  private static final double LARGEST_GROWTH = 1e8;

  /** One round's answer, in the variables. */
  record Point(
      double[] x,
      LossSums sums,
      Couplings.At coupled,
      double[] gradient,
      @Nullable DenseMatrix hessian,
      boolean needsMultipliers)
      implements Composite.Point {
    @Override
    public double value() {
      return sums.smoothed / sums.weight + coupled.smoothed;
    }

    @Override
    public double curvedTerms() {
      return sums.curvedRows;
    }

    @Override
    public double multiplierGain() {
      return Math.max(0, sums.value - sums.smoothingGap - sums.smoothed) / sums.weight
          + coupled.gain;
    }
  }

  private final Design design;
  private final Standardization units;
  private final Engine<Examples> rows;
  private final Couplings couplings;
  private final @Nullable Fold fold;
  private final double tolerance;
  private final boolean kinked;

  private double growth = 1;
  private boolean rowsHaveMultipliers;
  private double[] multipliers;
  private double weight = Double.NaN;
  private @Nullable HessianProducts lastProducts;

  /**
   * The objective's penalty at the last point that was certified; see {@link #needsMultipliers}.
   */
  private double penaltyValue;

  MeanLoss(
      Design design,
      Engine<Examples> rows,
      Couplings couplings,
      @Nullable Fold fold,
      double tolerance) {
    this.design = design;
    this.units = design.units();
    this.rows = rows;
    this.couplings = couplings;
    this.fold = fold;
    this.tolerance = tolerance;
    this.kinked = design.spec().loss().isKinked();
    this.multipliers = new double[couplings.count()];
    rows.reset();
  }

  @Override
  public Shape shape() {
    Summary summary = design.data().summary();
    boolean coupled = couplings.count() > 0;
    return new Shape(
        design.spread(),
        summary.entries(),
        design.spec().loss().kind() == LossKind.SQUARED && !coupled,
        kinked || coupled,
        4.0 * summary.entries() >= (double) summary.rows() * summary.columns(),
        coupled);
  }

  /** How much β has grown since the start. */
  double growth() {
    return growth;
  }

  void notePenalty(double value) {
    penaltyValue = value;
  }

  /** β of the couplings starts near the curvature of the loss. */
  private Couplings.At coupled(double[] x) {
    return couplings.at(x, multipliers, kinked ? growth / design.spread() : growth);
  }

  private RowModel model() {
    return design.rowModel(fold, growth, rowsHaveMultipliers);
  }

  private Passes at(double[] x) {
    return new Passes(rows, model(), Narrowing.NONE, units.coefficients(x));
  }

  @Override
  public Point evaluate(double[] x, @Nullable HessianRequest request) {
    long order = request == null ? 0 : request.variables().length;

    double[] packed =
        at(x)
            .sum(
                request == null ? "gradient" : "gradient and Hessian",
                x.length + order * order,
                (pass, memory) -> pass.evaluate(request).pack());
    return point(x, packed, request);
  }

  @Override
  public List<Point> evaluateAll(List<double[]> points) {
    RowModel model = design.rowModel(fold, growth, false);
    List<Coefficients> models = points.stream().map(units::coefficients).toList();
    double[] packed =
        rows.run(
            Round.sum(
                "gradients along the path",
                Round.Access.NONE,
                (long) points.size() * units.size(),
                (block, memory) -> new JointPass(block, memory, model, models).evaluate()));
    int length = packed.length / points.size();
    return IntStream.range(0, points.size())
        .mapToObj(
            k ->
                point(
                    points.get(k), Arrays.copyOfRange(packed, k * length, (k + 1) * length), null))
        .toList();
  }

  private Point point(double[] x, double[] packed, @Nullable HessianRequest request) {
    LossSums sums = LossSums.unpack(packed, x.length);
    weight = sums.weight;
    require(weight > 0, "a fold of the cross-validation leaves no rows to fit; use fewer folds");
    Couplings.At coupled = coupled(x);
    double[] gradient = units.gradient(1 / weight, sums.gradient);
    couplings.rows().addAdjoint(coupled.slopes, 0, gradient);
    DenseMatrix hessian = request == null ? null : inVariables(sums.hessian, coupled, request);
    return new Point(x, sums, coupled, gradient, hessian, needsMultipliers(x, sums, coupled));
  }

  /** The multipliers rest once their part of the error is well inside the tolerance. */
  private boolean needsMultipliers(double[] x, LossSums sums, Couplings.At coupled) {
    double objective = Math.abs(sums.value / weight + coupled.value + penaltyValue);
    return sums.smoothingGap / weight + coupled.gap + coupled.violationCost
            > 0.3 * tolerance * objective
        || couplings.violation(x, 1e-3 * design.spread()) > 0.3 * tolerance;
  }

  private DenseMatrix inVariables(double[] raw, Couplings.At coupled, HessianRequest request) {
    return couplings.addHessian(
        units.hessian(1 / weight, raw, request.variables()), coupled, request.variables());
  }

  @Override
  public Point updateMultipliers(double[] x, double factor, @Nullable HessianRequest request) {
    if (kinked) {
      setRowMultipliers("multipliers", at(x).onBlocks((pass, memory) -> pass.slopes()));
    }
    multipliers = coupled(x).slopes;
    growth = Vectors.clamp(factor * growth, 1, LARGEST_GROWTH);
    return evaluate(x, request);
  }

  @Override
  public DenseMatrix hessian(double[] x, HessianRequest request) {
    long order = request.variables().length;

    return inVariables(
        at(x).sum("Hessian", order * order, (pass, memory) -> pass.hessian(request)),
        coupled(x),
        request);
  }

  @Override
  public Metric.Products hessianProducts(double[] x, int[] variables) {
    // On a split by columns, a copy would bring all these columns to the driver.
    Narrowing narrowing =
        rows.equals(design.data().rows()) ? Narrowing.to(variables, units.width()) : Narrowing.NONE;
    Standardization narrow = narrowing.of(units);
    int[] kept = narrowing.variables(units);
    HessianProducts loss =
        new HessianProducts(
            new Passes(rows, model(), narrowing, narrow.coefficients(Vectors.select(x, kept))),
            narrow,
            weight,
            Arrays.stream(variables).map(v -> Arrays.binarySearch(kept, v)).toArray());
    // A working set that was worth fetching is likely to be followed by another.
    if (lastProducts != null && lastProducts.isFetched()) {
      loss.fetch();
    }
    lastProducts = loss;
    Matrix ties = TiledMatrix.select(couplings.rows(), new Columns(variables));
    double[] curvatures = coupled(x).curvatures;
    double[] diagonal = loss.diagonal().clone();
    ties.addSquares(curvatures, diagonal, 0);
    return new Metric.Products(
        diagonal,
        v ->
            Vectors.addTo(loss.times(v), 1, ties.adjoint(Vectors.times(curvatures, ties.apply(v)))),
        () -> loss.sweep().filter(sweep -> couplings.count() == 0));
  }

  @Override
  public double[] slopesAlong(double[] x, double[] direction, double[] lengths) {
    Coefficients along = units.coefficients(direction);
    double[] slopes =
        at(x)
            .sum("line search", lengths.length, (pass, memory) -> pass.slopesAlong(along, lengths));
    double[] change = couplings.rows().apply(direction);
    return Vectors.of(
        lengths.length,
        k ->
            slopes[k] / weight
                + (change.length == 0
                    ? 0
                    : Vectors.dot(coupled(Vectors.plus(x, lengths[k], direction)).slopes, change)));
  }

  void save(Map<String, double[]> state, BlockFiles files) {
    state.put("multipliers", multipliers);
    state.put("growth", new double[] {growth, rowsHaveMultipliers ? 1 : 0});
    if (rowsHaveMultipliers) {
      rows.run(
          Round.sum(
              "write a checkpoint",
              Round.Access.READ,
              0,
              (block, memory) -> {
                files.write(
                    memory.block(), Map.of("multipliers", memory.get(RowModel.MULTIPLIERS)));
                return Program.NOTHING;
              }));
    }
  }

  void resume(Map<String, double[]> state, BlockFiles files) {
    multipliers = requireNonNull(state.get("multipliers"));
    double[] saved = requireNonNull(state.get("growth"));
    growth = saved[0];
    if (saved[1] > 0) {
      setRowMultipliers(
          "read a checkpoint",
          (block, memory) -> requireNonNull(files.read(memory.block()).get("multipliers")));
    }
  }

  private void setRowMultipliers(String name, Round.Task<Examples, double[]> values) {
    rows.run(
        Round.sum(
            name,
            Round.Access.WRITE,
            0,
            (block, memory) -> {
              memory.put(RowModel.MULTIPLIERS, values.run(block, memory));
              return Program.NOTHING;
            }));
    rowsHaveMultipliers = true;
  }
}
