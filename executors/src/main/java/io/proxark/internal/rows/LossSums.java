package io.proxark.internal.rows;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.AugmentedRow;
import io.proxark.internal.loss.Batch;
import io.proxark.internal.newton.Duality;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Point;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Weighted sums over rows, at one point. Each field has its place, so that sums add as vectors. */
public final class LossSums {
  /** The number of sums before the gradient and the Hessian. */
  public static final int SCALARS = 11;

  private static final double REST = 1 - Duality.NEARLY_ONE;

  private final RowModel model;
  private final int outputs;
  private final boolean augmented;
  private final double wild;
  private double weight;
  private double tame;
  private double value;
  private double excess;
  private double nearlyOne;
  private double slack;
  private double gain;
  private double slopeSquares;
  private double curvature;
  private double curvedRows;
  private double heldRows;

  /** By row of a batch. */
  private double[] squares = {};

  private double[] work = {};
  private double[] tamed = {};

  public LossSums(RowModel model) {
    this.model = model;
    this.outputs = model.loss().outputs();
    this.augmented = model.loss() instanceof AugmentedRow;
    this.wild = Duality.WILD * model.spread();
  }

  private static double pearson(double slope, double curvature) {
    return slope * slope / (curvature + Double.MIN_NORMAL);
  }

  private double tame(double above, double square) {
    return Math.min(above, wild * Math.sqrt(square));
  }

  /** The chord to t = 0, or Taylor's bound, which rests on the precondition of a SmoothLoss. */
  private static double nearlyOne(double above, double pearson) {
    return Math.min(REST * above, REST * REST / (2 * Duality.NEARLY_ONE) * pearson);
  }

  /**
   * Adds evaluated rows, but for their gradient. These are their offsets, and those of weight 0 are
   * cleared. Loops that carry no sum become vector instructions.
   */
  public void add(Batch rows, IntToDoubleFunction offsets) {
    int count = rows.count;
    if (squares.length < count) {
      squares = new double[rows.weights.length];
      work = new double[squares.length];
      tamed = new double[squares.length];
    }
    double[] firstCurvatures = sumOutputs(rows);
    for (int i = 0; i < count; i++) {
      work[i] = nearlyOne(rows.excesses[i], work[i]);
    }
    for (int i = 0; i < count; i++) {
      tamed[i] = tame(rows.excesses[i], squares[i]);
    }
    addLosses(rows);
    addSlopes(rows, firstCurvatures);
    slack += augmented ? weighted(rows, rows.slacks) : 0;
    gain += augmented ? weighted(rows, rows.gains) : 0;
    for (int i = 0; i < rows.count && heldRows == 0; i++) {
      double[] eta = Arrays.copyOfRange(rows.eta, i * outputs, (i + 1) * outputs);
      heldRows =
          rows.weights[i] > 0
                  && !model.loss().recedes(rows.responses[i], eta, offsets.applyAsDouble(i))
              ? 1
              : 0;
    }
  }

  /** Four sums in one loop take as long as one. */
  private void addLosses(Batch rows) {
    double values = 0;
    double above = 0;
    double near = 0;
    double mild = 0;
    for (int i = 0; i < rows.count; i++) {
      double share = rows.weights[i];
      values += share * rows.values[i];
      above += share * rows.excesses[i];
      near += share * work[i];
      mild += share * tamed[i];
    }
    value += values;
    excess += above;
    nearlyOne += augmented ? REST * above : near;
    tame += mild;
  }

  private void addSlopes(Batch rows, double[] curvatures) {
    double total = 0;
    double square = 0;
    double bend = 0;
    int curved = 0;
    for (int i = 0; i < rows.count; i++) {
      double share = rows.weights[i];
      total += share;
      square += share * squares[i];
      bend += share * curvatures[i];
      curved += curvatures[i] > 0 ? 1 : 0;
    }
    weight += total;
    slopeSquares += square;
    curvature += bend;
    curvedRows += curved;
  }

  /** Fills in each row's Σθ², and as work its Σθ²/curvature. Returns its first curvature. */
  private double[] sumOutputs(Batch rows) {
    if (outputs == 1) {
      for (int i = 0; i < rows.count; i++) {
        squares[i] = rows.slopes[i] * rows.slopes[i];
        work[i] = pearson(rows.slopes[i], rows.curvatures[i]);
      }
      return rows.curvatures;
    }
    for (int i = 0; i < rows.count; i++) {
      double square = 0;
      double pearson = 0;
      for (int at = i * outputs; at < (i + 1) * outputs; at++) {
        square += rows.slopes[at] * rows.slopes[at];
        pearson += pearson(rows.slopes[at], rows.curvatures[at]);
      }
      squares[i] = square;
      work[i] = pearson;
    }
    return Vectors.of(rows.count, i -> rows.curvatures[i * outputs]);
  }

  private static double weighted(Batch rows, double[] terms) {
    return Vectors.dot(rows.weights, 0, terms, 0, rows.count);
  }

  /** The scalars, and then these vectors. The first two are the weight and the user's loss. */
  public double[] pack(double[]... vectors) {
    double[] scalars = {
      weight,
      value,
      excess,
      nearlyOne,
      slack,
      gain,
      slopeSquares,
      curvature,
      curvedRows,
      heldRows,
      tame
    };
    DoubleBuffer packed =
        DoubleBuffer.allocate(SCALARS + Arrays.stream(vectors).mapToInt(v -> v.length).sum());
    Arrays.stream(vectors).forEach(packed.put(scalars)::put);
    return packed.array();
  }

  /** Rounds all but the scalars, in place. */
  static double[] rounded(double[] packed) {
    for (int k = SCALARS; k < packed.length; k++) {
      packed[k] = Vectors.rounded(packed[k]);
    }
    return packed;
  }

  /**
   * The means over that weight, in the variables.
   *
   * @param stiffness of a kinked loss; 0 for a smooth one, which has its own
   */
  public static Point unpack(
      double[] sums,
      double weight,
      double stiffness,
      double[] x,
      Standardization units,
      HessianRequest request) {
    double[] means = Vectors.times(1 / weight, Arrays.copyOf(sums, SCALARS));
    int end = SCALARS + units.size();
    return new Point(
        x,
        means[2] - means[4] - means[5],
        units.gradient(1 / weight, sums, SCALARS),
        request.isNone()
            ? null
            : units.hessian(
                1 / weight, Arrays.copyOfRange(sums, end, sums.length), request.variables()),
        sums[8],
        means[5],
        new Duality(
            means[1],
            means[2],
            means[10],
            means[3],
            means[4],
            0,
            0,
            Math.sqrt(means[6]),
            stiffness > 0 ? stiffness : means[7],
            sums[9] == 0));
  }
}
