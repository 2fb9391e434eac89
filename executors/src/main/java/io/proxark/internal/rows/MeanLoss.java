package io.proxark.internal.rows;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.data.Response;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.AugmentedRow;
import io.proxark.internal.loss.Family;
import io.proxark.internal.loss.KinkedLoss;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Kinks;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.Schedule;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.newton.Spectrum;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.terms.Terms;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The weighted mean loss over blocks of rows, in the standardized variables. */
public final class MeanLoss implements DataTerm {
  private static final String MULTIPLIERS = "multipliers";

  /** With so many, a leading eigenvalue is found to within a fifth. */
  private static final double SKETCHED_ROWS_PER_RANK = 100;

  /**
   * The loss and the rows that it is taken over.
   *
   * @param fold null for all rows
   * @param spread of η
   * @param narrows whether a block may copy the columns of a working set
   */
  public record Spec(
      Family family,
      Response response,
      @Nullable Fold fold,
      Standardization units,
      double spread,
      boolean narrows)
      implements DataTerm.Spec {
    @Override
    public MeanLoss over(Rounds<Examples> rows, Budget budget, Schedule schedule, double weight) {
      return new MeanLoss(rows, this, budget, schedule, weight);
    }

    /** At the growth 1, a kinked loss is smoothed over the whole spread. */
    public RowModel model(double growth, double damping, boolean hasMultipliers) {
      return new RowModel(
          family.rowLoss(units.outputs(), growth / spread, damping),
          response,
          spread,
          fold,
          hasMultipliers);
    }
  }

  /** See {@link SmoothTerm#stiffened}. */
  private record Stiffened(RowLoss loss, double reach) implements RowLoss {
    @Override
    public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
      loss.evaluate(y, eta, multiplier, terms);
      if (loss instanceof AugmentedRow || terms.curvature[0] == 0) {
        terms.curvature[0] = Math.abs(terms.slope[0]) / reach;
      }
    }
  }

  private final Rounds<Examples> rows;
  private final Spec spec;
  private final Standardization units;
  private final Budget budget;
  private final HessianProducts.Fetches fetches;
  private final Schedule schedule;
  private boolean hasMultipliers;
  private double reach = Double.POSITIVE_INFINITY;

  /** What the sums are divided by: the weight of these rows, unless they are a part of the data. */
  private double weight;

  /** A constant Hessian on these variables, which serves for any part of them. */
  private int[] keptFor = {};

  private @Nullable DenseMatrix kept;

  private Function<double[], Optional<Point>> withoutRound = x -> Optional.empty();

  /** With the weight 0, the first evaluation finds it. */
  public MeanLoss(
      Rounds<Examples> rows, Spec spec, Budget budget, Schedule schedule, double weight) {
    this.rows = rows;
    this.spec = spec;
    this.units = spec.units();
    this.budget = budget;
    this.fetches = new HessianProducts.Fetches(budget);
    this.schedule = schedule;
    this.weight = weight;
  }

  public double weight() {
    return weight;
  }

  public RowModel model() {
    RowModel model = spec.model(schedule.smoothing(), schedule.damping(), hasMultipliers);
    return Double.isInfinite(reach) || units.outputs() > 1
        ? model
        : new RowModel(
            new Stiffened(model.loss(), reach),
            spec.response(),
            spec.spread(),
            spec.fold(),
            hasMultipliers);
  }

  private double[] sum(double[] x, String name, long size, Round.Task<RowPass, double[]> task) {
    Passes passes = new Passes(rows, model(), Narrowing.NONE, units.coefficients(x));
    return passes.sum(name, size, passes.onPass(task));
  }

  @Override
  public Point evaluate(double[] x, HessianRequest request) {
    HessianRequest asked = request.isNone() || isKept(request) ? HessianRequest.NONE : request;
    Point at = withoutRound.apply(x).orElseGet(() -> point(x, sums(x, asked), asked));
    DenseMatrix hessian =
        !asked.isNone()
            ? keep(asked, requireNonNull(at.hessian()))
            : request.isNone() ? null : kept(request);
    return new Point(
        x, at.value(), at.gradient(), hessian, at.curvedTerms(), at.multiplierGain(), at.duality());
  }

  /** Rounded vectors travel in half the bytes. */
  @Override
  public Point estimate(double[] x) {
    Passes passes = new Passes(rows, model(), Narrowing.NONE, units.coefficients(x, true));
    return point(
        x,
        passes.sum("gradient", x.length, passes.onPass((pass, memory) -> pass.estimate())),
        HessianRequest.NONE);
  }

  @Override
  public Optional<Part> part(int[] variables) {
    Narrowing narrowing = narrowingTo(variables);
    if (narrowing.columns() == null) {
      return Optional.empty();
    }
    Standardization own = narrowing.of(units);
    return Optional.of(
        new Part(
            narrowing.variables(units),
            x -> {
              Passes passes = new Passes(rows, model(), narrowing, own.coefficients(x));
              Round.Task<Examples, double[]> task =
                  passes.onPass((pass, memory) -> pass.evaluate(HessianRequest.NONE));
              return point(
                  x,
                  passes.sum("gradient on a working set", x.length, task),
                  own,
                  HessianRequest.NONE);
            }));
  }

  private Narrowing narrowingTo(int[] variables) {
    return spec.narrows()
        ? Narrowing.to(variables, units.width()).ifSmall(units.width())
        : Narrowing.NONE;
  }

  @Override
  public double[] sums(double[] x, HessianRequest request) {
    long order = request.variables().length;
    String name = request.isNone() ? "gradient" : "gradient and Hessian";
    return sum(x, name, x.length + order * order, (pass, memory) -> pass.evaluate(request));
  }

  private boolean isKept(HessianRequest request) {
    return kept != null
        && Arrays.stream(Vectors.places(request.variables(), keptFor))
            .allMatch(place -> place >= 0);
  }

  private DenseMatrix kept(HessianRequest request) {
    DenseMatrix all = requireNonNull(kept);
    return request.variables().length == keptFor.length
        ? all
        : all.principal(Vectors.places(request.variables(), keptFor));
  }

  /** Gives it its constant Hessian on all variables, and the points that need no round. */
  public MeanLoss knowing(DenseMatrix hessian, Function<double[], Optional<Point>> points) {
    withoutRound = points;
    keptFor = Columns.all(hessian.rows()).indices();
    kept = hessian;
    return this;
  }

  private DenseMatrix keep(HessianRequest request, DenseMatrix hessian) {
    if (spec.family().isQuadratic() && request.stride() == 1) {
      keptFor = request.variables();
      kept = hessian;
    }
    return hessian;
  }

  @Override
  public List<Point> evaluateAll(List<double[]> points) {
    RowModel model = model();
    List<Coefficients> models = points.stream().map(units::coefficients).toList();
    int length = LossSums.SCALARS + units.size();
    double[] sums =
        rows.run(
            Round.sum(
                "gradients along the path",
                Round.Access.NONE,
                (long) points.size() * length,
                (block, memory) ->
                    new RowPass(block, memory, model, models).evaluate(HessianRequest.NONE)));
    return IntStream.range(0, points.size())
        .mapToObj(
            k ->
                point(
                    points.get(k),
                    Arrays.copyOfRange(sums, k * length, (k + 1) * length),
                    HessianRequest.NONE))
        .toList();
  }

  @Override
  public Point point(double[] x, double[] sums, HessianRequest request) {
    return point(x, sums, units, request);
  }

  /** The same for some columns, whose units these are. */
  public Point point(double[] x, double[] sums, Standardization of, HessianRequest request) {
    weight = weight > 0 ? weight : sums[0];
    require(weight > 0, "a fold of the cross-validation leaves no rows to fit; use fewer folds");
    double stiffness = spec.family() instanceof KinkedLoss ? 1 / spec.spread() : 0;
    return LossSums.unpack(sums, weight, stiffness, x, of, request);
  }

  @Override
  public DenseMatrix hessian(double[] x, HessianRequest request) {
    if (isKept(request)) {
      return kept(request);
    }
    long order = request.variables().length;
    double[] sums = sum(x, "Hessian", order * order, (pass, memory) -> pass.hessian(request));
    return keep(request, units.hessian(1 / weight, sums, request.variables()));
  }

  @Override
  public Metric.Products products(double[] x, int[] variables) {
    Narrowing narrowing = narrowingTo(variables);
    Coefficients point =
        narrowing.of(units).coefficients(Vectors.select(x, narrowing.variables(units)));
    return new HessianProducts(
            new Passes(rows, model(), narrowing, point), units, variables, weight, fetches)
        .metric();
  }

  @Override
  public Spectrum spectrum(int rank, double terms) {
    int stride = (int) Math.max(1, terms / (SKETCHED_ROWS_PER_RANK * rank));
    return Spectrum.sketch(new Correlations(rows, units, stride)::times, units.width() - 1, rank);
  }

  @Override
  public double[] slopesAlong(double[] x, double[] direction, double[] lengths) {
    Coefficients along = units.coefficients(direction);
    return Vectors.times(
        1 / weight,
        sum(x, "line search", lengths.length, (pass, memory) -> pass.slopesAlong(along, lengths)));
  }

  @Override
  public void updateMultipliers(double[] x) {
    if (spec.family() instanceof KinkedLoss) {
      Passes passes = new Passes(rows, model(), Narrowing.NONE, units.coefficients(x));
      setMultipliers(MULTIPLIERS, passes.onPass((pass, memory) -> pass.slopes()));
    }
  }

  @Override
  public Optional<Kinks> kinks(double[] x) {
    if (!(spec.family() instanceof KinkedLoss kinked)) {
      return Optional.empty();
    }
    Passes passes = new Passes(rows, model(), Narrowing.NONE, units.coefficients(x));
    return new KinkRows(passes, kinked, units, weight)
        .fetch(
            budget.kinks().numbers(),
            budget.kinks().atOnce() && !hasMultipliers,
            values -> setMultipliers(MULTIPLIERS, values));
  }

  @Override
  public SmoothTerm stiffened(double newReach) {
    MeanLoss copy = new MeanLoss(rows, spec, budget, schedule, weight);
    copy.hasMultipliers = hasMultipliers;
    copy.reach = newReach;
    return spec.family().isQuadratic() ? this : copy;
  }

  /** Has each block set its rows' multipliers. */
  public void setMultipliers(String name, Round.Task<Examples, double[]> values) {
    rows.run(
        Round.command(
            name,
            Round.Access.WRITE,
            (block, memory) -> memory.put(RowModel.MULTIPLIERS, values.run(block, memory))));
    hasMultipliers = true;
  }

  @Override
  public boolean save(BlockFiles files) {
    if (hasMultipliers) {
      rows.run(
          Round.command(
              "write a checkpoint",
              Round.Access.READ,
              (block, memory) ->
                  files.write(
                      memory.block(), Map.of(MULTIPLIERS, memory.get(RowModel.MULTIPLIERS)))));
    }
    return hasMultipliers;
  }

  @Override
  public void resume(BlockFiles files) {
    setMultipliers(
        "read a checkpoint",
        (block, memory) -> {
          double[] saved = requireNonNull(files.read(memory.block()).get(MULTIPLIERS));
          require(saved.length == block.count(), "its blocks hold other rows");
          return saved;
        });
  }
}
