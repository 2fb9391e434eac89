package io.proxark.internal.route;

import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.data.Summary;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.Traits;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.KinkBudget;
import io.proxark.internal.newton.SecantBudget;
import io.proxark.internal.newton.Shape;
import io.proxark.internal.rows.Standardization;

/** The part of a {@link Plan} that says which kinds of step are worth their cost on this data. */
final class StepCosts {
  /** The numbers that any driver has room for: of a working set's columns, or of secants. */
  private static final double LARGEST_ON_DRIVER = 8e6;

  /** A number that is sent, copied and worked on takes about a quarter of these bytes of a heap. */
  private static final double HEAP_PER_NUMBER = 256;

  /** More numbers would near Spark's default limit on the results of a job. */
  private static final double LARGEST_RESULT = 3.2e7;

  private static final int ROUNDS_TO_REPAY_A_FETCH = 12;

  /** A Hessian of this order is formed on any data: factoring it takes about as long as a round. */
  private static final int SMALL_HESSIAN = 1000;

  /** A larger one is formed where the data has this many numbers for each of its entries. */
  private static final double NUMBERS_PER_ENTRY = 8;

  /** From this share of stored numbers on, every column occurs in a sample of the rows. */
  static final double DENSE = 0.25;

  /**
   * With this much data for each variable, a product costs more on the blocks than on the driver.
   */
  private static final double NUMBERS_PER_VARIABLE = 500;

  /** Operations of the products that form a Hessian, which take as long as one number of a pass. */
  private static final int BLAS_FLOPS_PER_NUMBER = 35;

  /** A constant Hessian of this order costs less than the two passes that a sample would add. */
  static final int EXACT_HESSIAN = 2 * BLAS_FLOPS_PER_NUMBER;

  /** More secants save few steps, and each costs the driver four sweeps over the variables. */
  private static final int MOST_PAIRS = 10;

  private static final int FEWEST_PAIRS = 2;

  /** With this much data for each variable, a secant costs the driver a twentieth of a pass. */
  private static final double NUMBERS_PER_PAIR = 40;

  /** Steps on a working set add a few rounds, so a whole step must take as long as so many. */
  private static final double ROUNDS_TO_REPAY_NARROWING = 5;

  /** From this many numbers on, their bytes add a tenth to the time that a Spark job takes. */
  private static final int LONG_MESSAGE = 30_000;

  /** A sketch of this rank costs a few passes, and holds the factors that columns mostly share. */
  private static final int SKETCH_RANK = 64;

  /** What Newton's steps cost on sparse data, where a Hessian is slow to form at any size. */
  private static final int SPARSE_NEWTON_PASSES = 50;

  /** The same for a kinked loss, which takes tens of them. */
  private static final int KINKED_NEWTON_PASSES = 300;

  /** With so many rows, a pilot's objective is within about a thousandth of the optimum. */
  private static final double PILOT_ROWS_PER_VARIABLE = 600;

  /** With fewer, it ends too far away for one Hessian to finish the fit. */
  private static final double FEWEST_PILOT_ROWS_PER_VARIABLE = 100;

  /** A pilot's steps, on one core, then cost less than one pass. */
  private static final double SHORTEST_PILOT_STRIDE = 20;

  private final Design design;
  private final Traits traits;
  private final Summary data;
  private final Shape shape;
  private final double entries;
  private final double variables;

  StepCosts(Design design, Traits traits) {
    this.traits = traits;
    this.design = design;
    this.data = design.data().summary();
    this.shape = design.shape();
    this.entries = (double) data.entries();
    this.variables = design.units().size();
  }

  boolean isDense() {
    return traits.separatesRows() && entries >= DENSE * data.rows() * data.columns();
  }

  /** The largest order of a Hessian that is formed again and again. */
  int largestHessian() {
    int most = FunctionBlock.LARGEST_FACTORED;
    return shape.coupled()
        ? most
        : (int) Vectors.clamp(Math.sqrt(entries / NUMBERS_PER_ENTRY), SMALL_HESSIAN, most);
  }

  /** A Hessian of this order takes about as long to factor as the data takes to read. */
  private int cheapHessian() {
    return (int) Math.cbrt(entries);
  }

  /** Secants are only for Newton's method by rows. */
  Budget budget(boolean newtonByRows) {
    boolean learns =
        newtonByRows
            && !traits.keyed()
            && !shape.coupled()
            && design.spec().groups().isEmpty()
            && !design.spec().isChained()
            && (!Plan.suitsTheDriver(data) || factorsCostMost());
    return new Budget(
        learns && formsOnce() ? (int) Math.max(variables, largestHessian()) : largestHessian(),
        cheapHessian(),
        // A constant Hessian is exact if it is small, or if couplings ask for it at every step.
        isDense()
            && !(design.family().isQuadratic() && (shape.coupled() || variables <= EXACT_HESSIAN)),
        isDense() || shape.augmented() ? 0 : (int) (entries / NUMBERS_PER_VARIABLE),
        ROUNDS_TO_REPAY_A_FETCH,
        Plan.QUICKER_THAN_A_ROUND,
        LARGEST_ON_DRIVER,
        learns ? secants() : SecantBudget.NONE,
        kinks());
  }

  /**
   * Of small data. On the driver a pass is no round, and on sparse rows it costs far less than a
   * factorization. With few numbers for each variable, the secants themselves would cost more.
   */
  private boolean factorsCostMost() {
    return design.data().rows().platform() instanceof LocalPlatform
        && !isDense()
        && !shape.augmented()
        && entries >= NUMBERS_PER_PAIR * design.units().width()
        && MOST_PAIRS * variables <= LARGEST_ON_DRIVER / 2;
  }

  /** A pilot is for a few variables on many dense rows, where only the loss bends the way. */
  int pilotStride() {
    double rows =
        Math.min(
            PILOT_ROWS_PER_VARIABLE * variables,
            data.rows() * Math.min(1 / SHORTEST_PILOT_STRIDE, Plan.QUICKER_THAN_A_ROUND / entries));
    boolean pays =
        isDense()
            && !shape.quadratic()
            && !shape.augmented()
            && !shape.flatSided()
            && variables <= cheapHessian()
            && rows >= FEWEST_PILOT_ROWS_PER_VARIABLE * variables
            && !Plan.suitsTheDriver(data);
    return pays ? (int) (data.rows() / rows) : 1;
  }

  /** A ridge has one Hessian for all its steps, so only memory limits its order. */
  private boolean formsOnce() {
    double ofTask = design.data().rows().platform().heapPerTask() / HEAP_PER_NUMBER;
    return isDense()
        && shape.quadratic()
        && design.spec().l1Ratio() == 0
        && variables * variables <= Math.min(room(), ofTask);
  }

  /** The numbers that the executors can send at once, and that the driver has room for. */
  private double room() {
    Platform platform = design.data().rows().platform();
    double heap =
        Math.min(
            (double) Runtime.getRuntime().maxMemory(),
            (double) platform.cores() * platform.heapPerTask());
    return Vectors.clamp(heap / HEAP_PER_NUMBER, LARGEST_ON_DRIVER, LARGEST_RESULT);
  }

  private SecantBudget secants() {
    Standardization units = design.units();
    double affordable =
        Math.min(entries / (NUMBERS_PER_PAIR * units.width()), LARGEST_ON_DRIVER / 2 / variables);
    int pairs = (int) Vectors.clamp(affordable, FEWEST_PAIRS, MOST_PAIRS);
    boolean estimates = variables >= LONG_MESSAGE;
    int least = shape.kinked() ? KINKED_NEWTON_PASSES : isDense() ? 0 : SPARSE_NEWTON_PASSES;
    if (Plan.suitsTheDriver(data)) {

      double pass = entries * units.outputs();
      return new SecantBudget(
          MOST_PAIRS,
          0,
          BLAS_FLOPS_PER_NUMBER * pass / Math.min(variables, largestHessian()),
          0,
          false,
          false);
    } else if (!isDense()) {
      double step =
          entries * units.outputs() / design.data().rows().platform().cores()
              + NUMBERS_PER_PAIR * variables;
      boolean narrows =
          !shape.augmented() && step >= ROUNDS_TO_REPAY_NARROWING * Plan.QUICKER_THAN_A_ROUND;
      return new SecantBudget(pairs, 0, Double.POSITIVE_INFINITY, least, estimates, narrows);
    }
    double pass = entries * Math.sqrt(units.outputs()) + Plan.QUICKER_THAN_A_ROUND;
    int rank =
        (int)
            Math.min(
                Math.min(SKETCH_RANK, units.width() - 1),
                Plan.QUICKER_THAN_A_ROUND / units.width());
    // An entry costs an operation for each row, and about one for each variable to factor.
    double flops = data.rows() + Math.min(variables, formsOnce() ? variables : largestHessian());
    return new SecantBudget(
        pairs, rank, BLAS_FLOPS_PER_NUMBER * pass / flops, least, estimates, false);
  }

  /** Hessians finish a kinked loss sooner if they are cheap, or if all is dense and small. */
  private KinkBudget kinks() {
    boolean small = Plan.suitsTheDriver(data);
    if (!shape.kinked()
        || shape.coupled()
        || variables <= (small && isDense() ? largestHessian() : cheapHessian())) {
      return KinkBudget.NONE;
    }
    return new KinkBudget(room(), room() / (1 + entries / data.rows()), small);
  }
}
