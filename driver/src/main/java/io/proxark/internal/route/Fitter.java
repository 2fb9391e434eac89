package io.proxark.internal.route;

import io.proxark.control.Status;
import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.model.Couplings;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.FreeVariables;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.model.Traits;
import io.proxark.internal.newton.Point;
import io.proxark.internal.objective.Estimation;
import io.proxark.internal.objective.Ground;
import io.proxark.internal.objective.Objective;
import io.proxark.internal.objective.Objectives;
import io.proxark.internal.rows.MeanLoss;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Fits one model to one data set, for any λ, by the route that its {@link Plan} chooses. */
public final class Fitter {
  /** From the end of a search, Newton's method comes this near an optimum in so many steps. */
  private static final double SETTLED = 1e-9;

  private static final int SETTLING_STEPS = 6;
  private final Design design;
  private final Traits traits;
  private final Couplings couplings;
  private final Loop loop;
  private final Plan plan;
  private final @Nullable ColumnSplit columns;
  private final Engine<Examples> rows;
  private final FreeVariables free;
  private final boolean infeasible;
  private final Objective objective;

  /** A solution, with the fitter of the objective that it minimizes. */
  public record Solved(Fitter fitter, Outcome<double[]> outcome) {
    public Outcome<LinearModel> model() {
      return outcome.with(fitter.objective.model(outcome.solution()));
    }
  }

  /** The number of blocks is that of the data unless one is given. */
  public Fitter(TrainingData data, ModelSpec spec, Split split, OptionalInt blocks, Loop loop) {
    this(data, spec, split, blocks, loop, UnaryOperator.identity());
  }

  Fitter(
      TrainingData data,
      ModelSpec spec,
      Split split,
      OptionalInt blocks,
      Loop loop,
      UnaryOperator<Plan> change) {
    this.loop = loop;
    this.design = new Design(data, spec);
    this.traits = Objectives.traits(design);
    this.couplings = Couplings.of(design);
    this.infeasible = couplings.areInfeasible(design.penalty(0));
    int count = blocks.orElse(data.rows().blocks());
    this.plan = change.apply(Plan.of(design, traits, loop.options(), split, count));
    if (plan.split() == Split.COLUMNS) {
      columns = ColumnSplit.of(design, count);
      rows = new LocalPlatform().of(List.of(columns.labels()));
    } else {
      if (traits.sorted()) {
        count = blocks.orElse(Plan.blocksToSort(data.summary(), count));
        data.arrangeByTime(count);
      }
      data.repartition(count);
      if (blocks.isEmpty()) {
        data.gather(Plan.tasks(design, traits));
      }
      columns = null;
      rows = data.rows();
    }
    this.free = freeVariables();
    this.objective = Objectives.of(new Ground(design, rows, plan.budget(), columns == null));
  }

  /** On the same rows. Another design may differ only in its bounds. */
  private Fitter(Fitter other, Objective objective) {
    this.objective = objective;
    this.design = objective.ground().design();
    this.traits = other.traits;
    this.couplings = other.couplings;
    this.loop = other.loop;
    this.plan = other.plan;
    this.columns = other.columns;
    this.rows = other.rows;
    this.infeasible = other.infeasible;
    this.free = design == other.design ? other.free : freeVariables();
  }

  private FreeVariables freeVariables() {
    return new FreeVariables(
        design,
        traits,
        couplings,
        FunctionBlock.LARGEST_FACTORED,
        plan.budget().samples(),
        loop.options());
  }

  /** The same fit at another θ. */
  public Fitter with(Objective other) {
    return new Fitter(this, other);
  }

  /** The same fit with these features held at 0. */
  public Fitter without(int[] features) {
    Design narrower =
        new Design(
            design.data(), design.spec().within(features, design.data().features().count(), 0, 0));
    return with(Objectives.of(new Ground(narrower, rows, plan.budget(), columns == null)));
  }

  /** For these rows; null for all. */
  public Route route(@Nullable Fold fold) {
    return plan.splitting()
        .<Route>map(
            kind ->
                columns == null
                    ? new ConsensusRoute(this, kind, fold)
                    : new SharingRoute(this, columns, kind, fold))
        .orElseGet(() -> new NewtonRoute(this, fold));
  }

  /** All penalties at this λ. */
  public CoefficientPenalty penalty(double lambda) {
    return objective.penalty(design.penalty(Checks.nonNegative("lambda", lambda)));
  }

  /** Fits at one λ. */
  public Outcome<LinearModel> fit(double lambda) {
    Solved solved = solve(lambda, null);
    solved.fitter.nameCollinear(lambda, solved.outcome.solution());
    return solved.model();
  }

  /** Estimates θ, if there is one, and then fits at it. The start is null for none. */
  public Solved solve(double lambda, double @Nullable [] start) {
    Solved estimated = estimate(lambda, start == null ? design.start() : start);
    Fitter own = estimated.fitter;
    CoefficientPenalty penalty = own.penalty(lambda);
    boolean warm = start != null || traits.keyed() || traits.estimates();
    Route route = plan.splitting().isEmpty() && !warm ? NewtonRoute.piloted(own) : own.route(null);
    if (warm && !loop.options().plain()) {
      route.startFrom(penalty.nearestInDomain(estimated.outcome.solution()));
    }
    if (own.mayRunOff() && !loop.reaches(route.toward(penalty), SETTLED, SETTLING_STEPS)) {
      Solved plain = own.with(own.objective.settled()).fromStart(lambda);
      if (plain.outcome.status() == Status.UNBOUNDED) {
        return plain;
      }
    }
    Outcome<double[]> outcome = own.run(route, penalty);
    return new Solved(
        own,
        outcome.status() == Status.OPTIMAL
            ? outcome.withStatus(estimated.outcome.status())
            : outcome);
  }

  /**
   * An estimate's linear term hides a separation: it pushes on where the loss has no slope left.
   */
  private boolean mayRunOff() {
    return traits.estimates()
        && design.family().hasTail()
        && objective.added(null).isPresent()
        && loop.interruption() == null
        && !loop.options().plain();
  }

  private Solved fromStart(double lambda) {
    return new Solved(this, run(new NewtonRoute(this, null), penalty(lambda)));
  }

  /**
   * The search for θ at this λ, whose solution is only near the model. Without a θ it is the start.
   */
  public Solved estimate(double lambda, double[] start) {
    CoefficientPenalty shared = design.penalty(Checks.nonNegative("lambda", lambda));
    Estimation estimation = infeasible ? null : objective.estimation(shared).orElse(null);
    if (estimation == null) {
      return new Solved(
          this,
          new Outcome<>(
              Status.OPTIMAL, start, loop.progress(0, new Certificate(0, 0, 0, 0)), List.of()));
    }
    Outcome<double[]> found = new Search(this, estimation, shared, start).run();
    double[] both = found.solution();
    int length = both.length - start.length;
    return new Solved(
        with(estimation.at(Arrays.copyOf(both, length))),
        found.with(Arrays.copyOfRange(both, length, both.length)));
  }

  /** The empty model that a fit starts from, with its certificate at this λ. */
  public Outcome<LinearModel> start(double lambda) {
    Outcome<double[]> outcome = loop.atStart(new NewtonRoute(this, null).toward(penalty(lambda)));
    return new Solved(this, outcome).model();
  }

  public Outcome<double[]> run(Route route, CoefficientPenalty penalty) {
    if (infeasible) {
      double[] x = design.start();
      Certificate none =
          new Certificate(
              Double.NaN, Double.NaN, couplings.violation(x, design.spread()), Double.NaN);
      return new Outcome<>(Status.INFEASIBLE, x, loop.progress(0, none), List.of());
    }
    loop.identify("blocks", engine().blocks());
    return loop.recall(x -> route.startFrom(penalty.nearestInDomain(x)))
        .orElseGet(() -> loop.remember(loop.run(route.toward(penalty))));
  }

  /**
   * Fits the model in which every coefficient with a kink is held at zero, with no couplings. Its
   * gradient gives the largest λ of a path, so the solve has a tolerance of its own.
   */
  public Outcome<Point> fitEmpty(CoefficientPenalty penalty, double tolerance) {
    NewtonRoute route = new NewtonRoute(this, null, false, tolerance);
    return loop.aside(route.toward(penalty.holding(j -> penalty.l1()[j] > 0)), tolerance)
        .with(route.point());
  }

  private boolean looksForDependence() {
    return !infeasible && !design.spec().isCoupled() && loop.interruption() == null;
  }

  /** Warns of dependent columns that have no penalty, unless the user wants no more work done. */
  public void nameCollinear(double lambda, double[] x) {
    if (looksForDependence()) {
      free.nameCollinear(penalty(lambda), x, objective::gram);
    }
  }

  /**
   * The features without a penalty that those before them span. To drop them changes no prediction.
   */
  public int[] aliased(double lambda, double[] x) {
    return looksForDependence() && !design.spec().isBounded()
        ? free.aliased(penalty(lambda), x, objective::gram)
        : new int[0];
  }

  /** The loss of these rows, were they a plain sum; null for all. */
  public MeanLoss.Spec loss(@Nullable Fold fold) {
    return objective.ground().loss(objective.family(), fold);
  }

  public Objective objective() {
    return objective;
  }

  public Traits traits() {
    return traits;
  }

  public Plan plan() {
    return plan;
  }

  /** The engine that runs the rounds. */
  public Engine<?> engine() {
    return columns == null ? rows : columns.columns();
  }

  public Design design() {
    return design;
  }

  /** Blocks of whole rows, on either split. */
  public Engine<Examples> rows() {
    return rows;
  }

  public Loop loop() {
    return loop;
  }

  Couplings couplings() {
    return couplings;
  }

  FreeVariables free() {
    return free;
  }
}
