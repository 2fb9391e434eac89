package io.proxark.internal.rows;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.AugmentedRow;
import io.proxark.internal.loss.Batch;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.newton.Duality;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Point;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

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

  public LossSums(RowModel model) {
    this.model = model;
    this.outputs = model.loss().outputs();
    this.augmented = model.loss() instanceof AugmentedRow;
    this.wild = Duality.WILD * model.spread();
  }

  /** Adds an evaluated row of a smooth loss, of weight {@code share}, but for its gradient. */
  public void add(double y, double[] eta, RowLoss.Terms terms, double share, double offset) {
    double square = 0;
    double pearson = 0;
    for (int c = 0; c < outputs; c++) {
      square += terms.slope[c] * terms.slope[c];
      pearson += pearson(terms.slope[c], terms.curvature[c]);
    }
    weight += share;
    value += share * terms.value;
    excess += share * terms.excess;
    tame += share * tame(terms.excess, square);
    nearlyOne += share * nearlyOne(terms.excess, pearson);
    slopeSquares += share * square;
    curvature += share * terms.curvature[0];
    curvedRows += terms.curvature[0] > 0 ? 1 : 0;
    heldRows += heldRows > 0 || !model.loss().recedes(y, eta, offset) ? 1 : 0;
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
   * The same for a batch, whose offsets these are, and whose rows of weight 0 are cleared. Loops
   * that carry no sum become vector instructions.
   */
  void add(Batch rows, IntToDoubleFunction offsets) {
    int count = rows.count;
    if (squares.length < count) {
      squares = new double[rows.weights.length];
      work = new double[squares.length];
    }
    double[] firstCurvatures = sumOutputs(rows);
    slopeSquares += weighted(rows, squares);
    for (int i = 0; i < count; i++) {
      work[i] = nearlyOne(rows.excesses[i], work[i]);
    }
    for (int i = 0; i < count; i++) {
      squares[i] = tame(rows.excesses[i], squares[i]);
    }
    double above = weighted(rows, rows.excesses);
    excess += above;
    nearlyOne += augmented ? REST * above : weighted(rows, work);
    tame += weighted(rows, squares);
    value += weighted(rows, rows.values);
    slack += augmented ? weighted(rows, rows.slacks) : 0;
    gain += augmented ? weighted(rows, rows.gains) : 0;
    curvature += weighted(rows, firstCurvatures);
    double total = 0;
    int curved = 0;
    for (int i = 0; i < count; i++) {
      total += rows.weights[i];
      curved += firstCurvatures[i] > 0 ? 1 : 0;
    }
    weight += total;
    curvedRows += curved;
    for (int i = 0; i < rows.count && heldRows == 0; i++) {
      double[] eta = Arrays.copyOfRange(rows.eta, i * outputs, (i + 1) * outputs);
      heldRows =
          rows.weights[i] > 0
                  && !model.loss().recedes(rows.responses[i], eta, offsets.applyAsDouble(i))
              ? 1
              : 0;
    }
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
      @Nullable HessianRequest request) {
    double[] means = Vectors.times(1 / weight, Arrays.copyOf(sums, SCALARS));
    int end = SCALARS + units.size();
    return new Point(
        x,
        means[2] - means[4] - means[5],
        units.gradient(1 / weight, sums, SCALARS),
        request == null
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
