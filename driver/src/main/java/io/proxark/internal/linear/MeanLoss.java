package io.proxark.internal.linear;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Summary;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.method.newton.Composite;
import io.proxark.internal.penalty.CoefficientPenalty;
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
import io.proxark.internal.rows.RowPass;
import io.proxark.internal.rows.Standardization;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The smooth part of a linear model: the mean loss over blocks of rows, plus the couplings. */
final class MeanLoss implements Composite<MeanLoss.Point> {
  private static final double LARGEST_GROWTH = 1e8;

  /** What each evaluation leaves of the damping that new multipliers bring. */
  private static final double DAMPING_DECAY = 0.7;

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
  private final Split split;
  private final Couplings couplings;
  private final @Nullable Fold fold;
  private final double tolerance;
  private final boolean kinked;

  private double growth = 1;
  private double leastGrowth = 1;
  private double damping;
  private @Nullable DenseMatrix kept;
  private boolean rowsHaveMultipliers;
  private double[] multipliers;

  /** Of all rows; NaN before the first evaluation. */
  private double weight = Double.NaN;

  private final FetchRule fetchRule = new FetchRule();

  /**
   * The objective's penalty at the last point that was certified; see {@link #needsMultipliers}.
   */
  private double penaltyValue;

  MeanLoss(
      Design design,
      Engine<Examples> rows,
      Split split,
      Couplings couplings,
      @Nullable Fold fold,
      double tolerance) {
    this.design = design;
    this.units = design.units();
    this.rows = rows;
    this.split = split;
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

  /** How far β is above its least value. */
  double growth() {
    return growth / leastGrowth;
  }

  /** A kinked loss's β suits its slopes, so it may be the smaller, the weaker the penalty is. */
  void expect(CoefficientPenalty penalty) {
    leastGrowth = kinked ? design.slopeShare(penalty) : 1;
    growth = Double.isNaN(weight) ? leastGrowth : growth;
  }

  void notePenalty(double value) {
    penaltyValue = value;
  }

  /** β of the couplings starts near the curvature of the loss. */
  private Couplings.At coupled(double[] x) {
    return couplings.at(x, multipliers, kinked ? growth / design.spread() : growth, damping);
  }

  private RowModel model() {
    return design.rowModel(fold, growth, rowsHaveMultipliers, damping);
  }

  private Passes at(double[] x) {
    return new Passes(rows, model(), Narrowing.NONE, units.coefficients(x));
  }

  private double[] sum(double[] x, String name, long size, Round.Task<RowPass, double[]> task) {
    Passes passes = at(x);
    return passes.sum(name, size, passes.onPass(task));
  }

  @Override
  public Point evaluate(double[] x, @Nullable HessianRequest request) {
    damping *= DAMPING_DECAY;
    HessianRequest asked = keepsHessian() ? null : request;
    long order = asked == null ? 0 : asked.variables().length;
    double[] packed =
        sum(
            x,
            asked == null ? "gradient" : "gradient and Hessian",
            x.length + order * order,
            (pass, memory) -> pass.evaluate(asked).pack());
    return point(x, packed, request);
  }

  /** The squared loss's Hessian is constant, though couplings make the method ask for it again. */
  private boolean keepsHessian() {
    return design.spec().loss().kind() == LossKind.SQUARED
        && couplings.count() > 0
        && units.size() <= FunctionBlock.LARGEST_FACTORED;
  }

  @Override
  public List<Point> evaluateAll(List<double[]> points) {
    RowModel model = model();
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
    DenseMatrix hessian =
        request == null
            ? null
            : keepsHessian()
                ? hessian(x, request)
                : couplings.addHessian(
                    units.hessian(1 / weight, sums.hessian, request.variables()),
                    coupled,
                    request.variables());
    return new Point(x, sums, coupled, gradient, hessian, needsMultipliers(x, sums, coupled));
  }

  /** The multipliers rest once their part of the error is well inside the tolerance. */
  private boolean needsMultipliers(double[] x, LossSums sums, Couplings.At coupled) {
    double objective = Math.abs(sums.value / weight + coupled.value + penaltyValue);
    return sums.smoothingGap / weight + coupled.gap + coupled.violationCost
            > 0.3 * tolerance * objective
        || couplings.violation(x, 1e-3 * design.spread()) > 0.3 * tolerance;
  }

  @Override
  public Point updateMultipliers(double[] x, double factor, @Nullable HessianRequest request) {
    if (kinked) {
      setRowMultipliers("multipliers", at(x).onPass((pass, memory) -> pass.slopes()));
    }
    multipliers = coupled(x).slopes;
    damping = 1 / DAMPING_DECAY;
    growth = Vectors.clamp(factor * growth, leastGrowth, LARGEST_GROWTH);
    return evaluate(x, request);
  }

  @Override
  public DenseMatrix hessian(double[] x, HessianRequest request) {
    if (keepsHessian() && kept == null) {
      kept = ofLoss(x, new HessianRequest(Columns.all(x.length).indices(), 1));
    }
    return couplings.addHessian(
        kept == null ? ofLoss(x, request) : kept.principal(request.variables()),
        coupled(x),
        request.variables());
  }

  private DenseMatrix ofLoss(double[] x, HessianRequest request) {
    long order = request.variables().length;
    return units.hessian(
        1 / weight,
        sum(x, "Hessian", order * order, (pass, memory) -> pass.hessian(request)),
        request.variables());
  }

  @Override
  public Metric.Products hessianProducts(double[] x, int[] variables) {
    // On a split by columns, a copy would bring all these columns to the driver.
    Narrowing narrowing =
        split == Split.ROWS
            ? Narrowing.to(variables, units.width()).ifSmall(units.width())
            : Narrowing.NONE;
    Coefficients point =
        narrowing.of(units).coefficients(Vectors.select(x, narrowing.variables(units)));
    HessianProducts loss =
        new HessianProducts(
            new Passes(rows, model(), narrowing, point), units, variables, weight, fetchRule);
    Matrix ties = TiledMatrix.select(couplings.rows(), new Columns(variables));
    double[] curvatures = coupled(x).curvatures;
    double[] diagonal = loss.diagonal().clone();
    ties.addSquares(curvatures, diagonal, 0);
    return new Metric.Products(
        diagonal,
        v ->
            Vectors.addTo(loss.times(v), 1, ties.adjoint(Vectors.times(curvatures, ties.apply(v)))),
        couplings.count() == 0 ? loss::sweep : Optional::empty);
  }

  @Override
  public double[] slopesAlong(double[] x, double[] direction, double[] lengths) {
    Coefficients along = units.coefficients(direction);
    double[] slopes =
        sum(x, "line search", lengths.length, (pass, memory) -> pass.slopesAlong(along, lengths));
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
