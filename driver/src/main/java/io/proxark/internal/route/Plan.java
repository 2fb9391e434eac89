package io.proxark.internal.route;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.consensus.Consensus;
import io.proxark.internal.data.Summary;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.Traits;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.NewtonAlm;
import io.proxark.internal.newton.Shape;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;

/**
 * Every choice of a fit that is a matter of cost, from the shape of its data and of its cluster.
 *
 * @param splitting the papers' method that runs in place of Newton's, if one does
 * @param reason for the method, as the user is told
 * @param lookahead how many penalties of a path take their steps together
 * @param validated how many models of a path meet their held-out rows in one round
 * @param localSteps the Newton steps on a block of rows that take as long as a round
 * @param pilotStride one row in so many goes into a {@link Pilot}; 1 for none
 */
public record Plan(
    Optional<MethodKind> splitting,
    String reason,
    Split split,
    Budget budget,
    int lookahead,
    int validated,
    int localSteps,
    int pilotStride) {
  /** Up to this many numbers, a pass on the driver takes less time than a Spark job to start. */
  static final double QUICKER_THAN_A_ROUND = 2e6;

  /**
   * Moving the data to columns costs about as much as this many rounds of gradients of its size.
   */
  private static final int ROUNDS_TO_REPAY_A_SHUFFLE = 20;

  /** A shuffle of fewer numbers costs as much as one of this many. */
  private static final double SMALLEST_SHUFFLE = 1e8;

  /** A piece of a shuffle with fewer numbers gains no more, and each block adds to every round. */
  private static final double SMALLEST_PIECE = 1e6;

  private static final double MOST_CUTS = 16;

  /** Operations on small matrices that take as long as one number of a pass. */
  private static final double FLOPS_PER_NUMBER = 2;

  /** What a number costs in a pass, on one core. */
  private static final double SECONDS_PER_NUMBER = 2e-9;

  /**
   * Couplings cost Newton's method rounds, and cost the PPA Newton steps on the driver: in a round,
   * about this long for each cube of the variables. On cheaper rounds neither gains what one would
   * notice.
   */
  private static final double SECONDS_PER_CUBE = 2e-9;

  private static final double COSTLY_ROUND = 0.05;

  /** What a Spark job with no work takes on a standalone cluster. */
  private static final double SECONDS_PER_JOB = 0.01;

  /** What Spark's scheduler spends on each task of a round, one after another, on the driver. */
  private static final double SECONDS_PER_TASK = 6e-4;

  /** A round takes about as long as so many bare passes, and one on levels ten times that. */
  private static final double PASSES_PER_ROUND = 4;

  private static final double PASSES_PER_KEYED_ROUND = 40;

  /** A fit and its scores take at least about so many rounds. */
  private static final double FEWEST_ROUNDS = 10;

  /**
   * What a shuffle takes to start, and what a task takes to receive a number, at 100 MB a second.
   */
  private static final double SECONDS_PER_SHUFFLE = 0.5;

  private static final double SECONDS_PER_SHUFFLED = 1.2e-7;

  /** A task's numbers fill at most a sixth of its heap, at twelve bytes each. */
  private static final double HEAP_PER_NUMBER = 72;

  /** More penalties lie too far apart to share a Hessian. */
  private static final int NEIGHBOURS = 10;

  /** On less data, the driver's work for their extra steps outweighs the passes that are saved. */
  private static final double FEWEST_TO_LOOK_AHEAD = 1e5;

  /**
   * Least squares in up to so many variables forms its Hessian in the round that reads the rows.
   */
  public static final int FORMED_WHILE_READING = StepCosts.EXACT_HESSIAN;

  /** Whether the whole problem is too small to pay for Spark's rounds. */
  public static boolean suitsTheDriver(Summary data) {
    return data.entries() + data.rows() <= QUICKER_THAN_A_ROUND;
  }

  /** The papers' method that was asked for, if one was. An unknown one is refused. */
  public static Optional<MethodKind> asked(Options options) {
    boolean ofPapers = options.plain() || !options.parameters().isEmpty();
    String name = options.method().orElse(ofPapers ? "parallel-ppa" : NewtonAlm.NAME);
    require(
        !name.equals(NewtonAlm.NAME) || !ofPapers,
        "{} has no parameters and no plain form; parallel-ppa has both",
        name);
    return name.equals(NewtonAlm.NAME) ? Optional.empty() : Optional.of(MethodKind.named(name));
  }

  static Plan of(Design design, Traits traits, Options options, Split wanted, int blocks) {
    Summary data = design.data().summary();
    Shape shape = design.shape();
    double entries = (double) data.entries();
    double variables = design.units().size();
    boolean keyed = traits.keyed();
    require(!keyed || wanted != Split.COLUMNS, "coefficients by key need the split by rows");
    require(
        !keyed || !shape.kinked(),
        "coefficients by key need a smooth loss. For the hinge, take the squared hinge; for a"
            + " quantile, the huber loss");
    boolean newtonAlone = traits.newtonAlone() != null;
    require(
        !newtonAlone || (asked(options).isEmpty() && wanted != Split.COLUMNS),
        "{}, so only {} by rows fits it",
        traits.newtonAlone(),
        NewtonAlm.NAME);
    StepCosts costs = new StepCosts(design, traits);
    int largest = costs.largestHessian();

    boolean together =
        costs.isDense()
            && !shape.augmented()
            && variables <= largest
            && entries >= Math.max(FEWEST_TO_LOOK_AHEAD, variables * variables / StepCosts.DENSE);
    Optional<MethodKind> method = asked(options);
    String reason = "as asked";
    if (method.isEmpty() && options.method().isEmpty()) {
      reason = "it takes the fewest rounds here";
      if (keyed && !newtonAlone) {
        boolean estimated = traits.estimates();
        method = variables <= largest && !estimated ? Optional.of(MethodKind.PARALLEL_PPA) : method;
        reason =
            estimated
                ? "the strengths are estimated from its Hessians"
                : variables <= largest
                    ? "each block's Schur complement is its metric"
                    : "the shared part is too large for a Hessian";
      } else if (shape.coupled()
          && !newtonAlone
          && !traits.estimates()
          && !shape.kinked()
          && variables <= largest
          && wanted != Split.COLUMNS) {
        double repays =
            Math.max(COSTLY_ROUND, variables * variables * variables * SECONDS_PER_CUBE);
        double pass =
            entries
                * SECONDS_PER_NUMBER
                / Math.min(blocks, design.data().rows().platform().cores());
        double round =
            pass + (design.data().rows().platform() instanceof LocalPlatform ? 0 : SECONDS_PER_JOB);
        method = round >= repays ? Optional.of(MethodKind.PARALLEL_PPA) : method;
        reason =
            String.format(
                Locale.ROOT,
                "a round costs about %.0f ms, and parallel-ppa, which needs fewer here, pays from"
                    + " %.0f ms",
                1e3 * round,
                1e3 * repays);
      }
    }
    Split split =
        wanted != Split.AUTO
            ? wanted
            : !keyed
                    && !newtonAlone
                    && !traits.estimates()
                    && prefersColumns(design, method, options.plain(), blocks)
                ? Split.COLUMNS
                : Split.ROWS;
    return new Plan(
        method,
        reason,
        split,
        costs.budget(method.isEmpty() && split == Split.ROWS),
        together ? NEIGHBOURS : 1,
        (int) Math.max(1, QUICKER_THAN_A_ROUND / variables),
        localSteps(data, Math.min(variables, largest), blocks),
        method.isEmpty() && split == Split.ROWS ? costs.pilotStride() : 1);
  }

  /** A step is a pass, a Hessian of that order, and its factor on each block. */
  private static int localSteps(Summary data, double order, int blocks) {
    double flops =
        data.entries() * Math.min(order, (double) data.entries() / data.rows())
            + blocks * order * order * order;
    return (int)
        Math.min(
            Consensus.EXACT, QUICKER_THAN_A_ROUND / (data.entries() + flops / FLOPS_PER_NUMBER));
  }

  /**
   * Small blocks are sorted within the cache, and their copies are dropped before the collector has
   * to move them. Each old block sends a piece to each new one.
   */
  static int blocksToSort(Summary data, int blocks) {
    return (int)
        Vectors.clamp(data.entries() / (SMALLEST_PIECE * blocks), blocks, MOST_CUTS * blocks);
  }

  /**
   * All cores read the rows, but a round of T tasks takes work/T + T·scheduling. That is least at a
   * T which the data sets, however many executors there are. It is taken if it repays its shuffle.
   */
  static int tasks(Design design, Traits traits) {
    Engine<?> rows = design.data().rows();
    Platform platform = rows.platform();
    double entries = (double) design.data().summary().entries();
    double work =
        (traits.keyed() ? PASSES_PER_KEYED_ROUND : PASSES_PER_ROUND)
            * SECONDS_PER_NUMBER
            * (entries * design.units().outputs() + (double) rows.blocks() * design.units().size());
    DoubleUnaryOperator round =
        tasks -> work / Math.min(tasks, platform.cores()) + SECONDS_PER_TASK * tasks;
    double best =
        Math.ceil(
            Math.max(
                Vectors.clamp(Math.sqrt(work / SECONDS_PER_TASK), 1, platform.cores()),
                HEAP_PER_NUMBER * entries / platform.heapPerTask()));
    double shuffle =
        SECONDS_PER_SHUFFLE
            + SECONDS_PER_TASK * rows.tasks()
            + SECONDS_PER_SHUFFLED * entries / best;
    double saved = round.applyAsDouble(rows.tasks()) - round.applyAsDouble(best);
    return platform instanceof LocalPlatform || FEWEST_ROUNDS * saved <= shuffle
        ? rows.tasks()
        : (int) best;
  }

  /** Whether Newton's method takes the normal equations of the summary, if it has any. */
  boolean takesNormalEquations(Summary data) {
    return split == Split.ROWS && !suitsTheDriver(data);
  }

  public String methodName() {
    return splitting.map(MethodKind::toString).orElse(NewtonAlm.NAME);
  }

  /** Whether that many columns, of that many rows, are better solved for on the driver. */
  boolean fetchesColumns(int rows, int columns) {
    return (double) rows * columns <= budget.quickFetch() && columns < budget.largestHessian();
  }

  private static boolean prefersColumns(
      Design design, Optional<MethodKind> splitting, boolean plain, int blocks) {
    Summary data = design.data().summary();
    // By rows every block answers with a whole gradient; by columns the data is shuffled once.
    boolean cheaper =
        data.columns() > data.rows()
            && ROUNDS_TO_REPAY_A_SHUFFLE * (blocks - 1.0) * data.columns()
                > Math.max((double) data.entries(), SMALLEST_SHUFFLE);
    if (design.units().outputs() > 1 || splitting.isEmpty()) {
      return design.units().outputs() == 1 && cheaper;
    }
    MethodKind method = splitting.get();
    boolean rowsFit =
        method.needs() == MethodKind.Needs.SOLVE && method.fits(2) && !design.shape().kinked();
    // The plain methods have no working set, without which wide blocks of rows are slow.
    boolean better = cheaper || (plain && data.columns() > data.rows());
    return method.fits(blocks + 1) && !design.spec().isCoupled() && (better || !rowsFit);
  }
}
