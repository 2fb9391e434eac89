package io.proxark.internal.route;

import static java.util.Objects.requireNonNull;

import io.proxark.control.Status;
import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.keys.KeyedLoss;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Expected;
import io.proxark.internal.loss.Likelihood;
import io.proxark.internal.loss.Squared;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.model.Couplings;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.FreeVariables;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.Schedule;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.round.Round;
import io.proxark.internal.rows.DataTerm;
import io.proxark.internal.rows.MeanLoss;
import io.proxark.internal.rows.Standardization;
import io.proxark.internal.survival.CoxLoss;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Fits one model to one data set, for any λ, by the route that its {@link Plan} chooses. */
public final class Fitter {
  private final Design design;
  private final Couplings couplings;
  private final Loop loop;

  private final Plan plan;
  private final @Nullable ColumnSplit columns;
  private final Engine<Examples> rows;
  private final FreeVariables free;
  private final boolean infeasible;

  /** Null unless the model has coefficients by key. */
  private final KeyedLoss.@Nullable Setup keyed;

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

    this.keyed = null;
    this.design = new Design(data, spec);
    this.couplings = Couplings.of(design);
    this.infeasible = couplings.areInfeasible(design.penalty(0));

    int count = blocks.orElse(data.rows().blocks());
    this.plan =
        change.apply(Plan.of(design, loop.options(), split, count, () -> latency(data.rows())));
    this.free =
        new FreeVariables(
            design,
            couplings,
            FunctionBlock.LARGEST_FACTORED,
            plan.budget().samples(),
            loop.options());
    if (plan.split() == Split.COLUMNS) {
      columns = ColumnSplit.of(design, count);
      rows = new LocalPlatform().of(List.of(columns.labels()));
    } else {
      if (design.family().ranksRows()) {
        count = blocks.orElse(Plan.blocksToSort(data.summary(), count));
        data.arrangeByTime(count);
      }
      data.repartition(count);
      columns = null;
      rows = data.rows();
    }
  }

  /** The same fit, with these strengths for its keys. */
  Fitter(Fitter plain, KeyedLoss.Setup keyed) {
    this.design = plain.design;
    this.couplings = plain.couplings;
    this.loop = plain.loop;
    this.plan = plain.plan;
    this.columns = plain.columns;
    this.rows = plain.rows;
    this.free = plain.free;
    this.infeasible = plain.infeasible;
    this.keyed = keyed;
  }

  /** The seconds that a round with no work takes. */
  private static double latency(Engine<Examples> engine) {
    if (engine.platform() instanceof LocalPlatform) {
      return 0;
    }
    String name = "time a round";
    engine.run(Round.<Examples>command(name, Round.Access.NONE, (block, memory) -> {}));
    Meter.Cost cost = requireNonNull(engine.platform().meter().costs().get(name));
    return cost.seconds() / cost.rounds();
  }

  /** For these rows; null for all. */
  public Route route(@Nullable Fold fold) {
    MethodKind kind = plan.method();
    return kind == null
        ? new NewtonRoute(this, fold)
        : columns == null
            ? new ConsensusRoute(this, kind, fold)
            : new SharingRoute(this, columns, kind, fold);
  }

  /** Fits at one λ. */
  public Outcome<LinearModel> fit(double lambda) {
    CoefficientPenalty penalty = design.penalty(Checks.nonNegative("lambda", lambda));
    Outcome<double[]> outcome =
        run(plan.method() == null ? NewtonRoute.piloted(this) : route(null), penalty);
    nameCollinear(penalty, outcome);
    return outcome.with(design.model(outcome.solution()));
  }

  /** The empty model that a fit starts from, with its certificate at this λ. */
  public Outcome<LinearModel> start(double lambda) {
    Outcome<double[]> outcome =
        loop.atStart(new NewtonRoute(this, null).toward(design.penalty(lambda)));
    return outcome.with(design.model(outcome.solution()));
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

  /** Warns of dependent columns that have no penalty, unless the user wants no more work done. */
  public void nameCollinear(CoefficientPenalty penalty, Outcome<double[]> outcome) {
    if (!infeasible
        && !design.spec().isCoupled()
        && !design.family().ranksRows()
        && loop.interruption() == null) {
      Standardization one =
          new Standardization(design.units().centres(), design.units().scales(), 1);
      MeanLoss.Setup squares =
          new MeanLoss.Setup(new Squared(), design.response(), null, one, 1, false);
      free.nameCollinear(
          penalty,
          outcome.solution(),
          () -> new MeanLoss(rows, squares, plan.budget(), new Schedule(design.shape()), 0));
    }
  }

  /**
   * The loss of these rows; null for all. By columns, a copy would bring its columns to the driver.
   */
  public MeanLoss.Setup loss(@Nullable Fold fold) {
    return new MeanLoss.Setup(
        design.family(), design.response(), fold, design.units(), design.spread(), columns == null);
  }

  /**
   * The smooth term of these rows: their loss, with any levels that the blocks own minimized out.
   */
  DataTerm.Setup term(@Nullable Fold fold) {
    return design.family().ranksRows() ? ranked(fold) : keyed == null ? loss(fold) : keyed;
  }

  /** For a loss that ranks rows. */
  public CoxLoss.Setup ranked(@Nullable Fold fold) {
    return new CoxLoss.Setup(
        design.units(),
        design.family().parameter() == 1,
        fold,
        design.data().summary().response().means()[1]);
  }

  /** The expected information of a likelihood, as the Hessian of a term. */
  public SmoothTerm information() {
    MeanLoss.Setup expected =
        new MeanLoss.Setup(
            new Expected((Likelihood) design.family()),
            design.response(),
            null,
            design.units(),
            design.spread(),
            false);
    return new MeanLoss(rows, expected, plan.budget(), new Schedule(design.shape()), 0);
  }

  boolean isInfeasible() {
    return infeasible;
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
