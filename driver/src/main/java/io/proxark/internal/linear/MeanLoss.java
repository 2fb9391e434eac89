package io.proxark.internal.linear;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Summary;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.method.newton.Composite;
import io.proxark.internal.penalty.Metric;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.Fold;
import io.proxark.internal.rows.HessianRequest;
import io.proxark.internal.rows.LossSums;
import io.proxark.internal.rows.RowModel;
import io.proxark.internal.rows.RowPass;
import io.proxark.internal.rows.Standardization;
import java.util.Map;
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

  private double[] pass(
      String name, double[] x, long answerSize, Round.Task<RowPass, double[]> task) {
    RowModel model = design.rowModel(fold, growth, rowsHaveMultipliers);
    Coefficients point = units.coefficients(x);
    return rows.run(
        Round.sum(
            name,
            rowsHaveMultipliers ? Round.Access.READ : Round.Access.NONE,
            answerSize,
            (block, memory) -> task.run(new RowPass(block, memory, model, point), memory)));
  }

  @Override
  public Point evaluate(double[] x, @Nullable HessianRequest request) {
    long order = request == null ? 0 : request.variables().length;
    LossSums sums =
        LossSums.unpack(
            pass(
                "gradient",
                x,
                x.length + order * order,
                (pass, memory) -> pass.evaluate(request).pack()),
            x.length);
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
      RowModel model = design.rowModel(fold, growth, rowsHaveMultipliers);
      Coefficients point = units.coefficients(x);
      setRowMultipliers(
          "multipliers", (block, memory) -> new RowPass(block, memory, model, point).slopes());
    }
    multipliers = coupled(x).slopes;
    growth = Vectors.clamp(factor * growth, 1, LARGEST_GROWTH);
    return evaluate(x, request);
  }

  @Override
  public DenseMatrix hessian(double[] x, HessianRequest request) {
    long order = request.variables().length;
    return inVariables(
        pass("Hessian", x, order * order, (pass, memory) -> pass.hessian(request)),
        coupled(x),
        request);
  }

  @Override
  public Metric.Products hessianProducts(double[] x) {
    double[] curvatures = coupled(x).curvatures;
    double[] diagonal =
        units.hessianDiagonal(
            1 / weight,
            pass("Hessian diagonal", x, 2L * x.length, (pass, memory) -> pass.hessianDiagonal()));
    couplings.rows().addSquares(curvatures, diagonal, 0);
    return new Metric.Products(
        diagonal,
        v -> {
          Coefficients direction = units.coefficients(v);
          double[] product =
              units.gradient(
                  1 / weight,
                  pass(
                      "Hessian product",
                      x,
                      x.length,
                      (pass, memory) -> pass.hessianTimes(direction)));
          couplings
              .rows()
              .addAdjoint(Vectors.times(curvatures, couplings.rows().apply(v)), 0, product);
          return product;
        });
  }

  @Override
  public double[] slopesAlong(double[] x, double[] direction, double[] lengths) {
    Coefficients along = units.coefficients(direction);
    double[] slopes =
        pass("line search", x, lengths.length, (pass, memory) -> pass.slopesAlong(along, lengths));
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
