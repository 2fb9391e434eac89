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

  public LossSums(RowModel model) {
    this.model = model;
    this.outputs = model.loss().outputs();
    this.augmented = model.loss() instanceof AugmentedRow;
    this.wild = Duality.WILD * model.spread();
  }

  /** Adds an evaluated row of a smooth loss, of weight {@code share}, but for its gradient. */
  public void add(double y, double[] eta, RowLoss.Terms terms, double share, double offset) {
    add(share, terms.value, terms.excess, terms.slope, terms.curvature, 0);
    heldRows += heldRows > 0 || !model.loss().recedes(y, eta, offset) ? 1 : 0;
  }

  /** The same for a batch, whose offsets these are. */
  void add(Batch rows, IntToDoubleFunction offsets) {
    for (int i = 0; i < rows.count; i++) {
      if (rows.weights[i] > 0) {
        add(
            rows.weights[i],
            rows.values[i],
            rows.excesses[i],
            rows.slopes,
            rows.curvatures,
            i * outputs);
      }
    }
    for (int i = 0; augmented && i < rows.count; i++) {
      slack += rows.weights[i] > 0 ? rows.weights[i] * rows.slacks[i] : 0;
      gain += rows.weights[i] > 0 ? rows.weights[i] * rows.gains[i] : 0;
    }
    for (int i = 0; i < rows.count && heldRows == 0; i++) {
      double[] eta = Arrays.copyOfRange(rows.eta, i * outputs, (i + 1) * outputs);
      heldRows =
          rows.weights[i] > 0
                  && !model.loss().recedes(rows.responses[i], eta, offsets.applyAsDouble(i))
              ? 1
              : 0;
    }
  }

  private void add(
      double share, double loss, double above, double[] slopes, double[] curvatures, int at) {
    // The first output is apart, since entering a loop costs more than the rest of the row.
    double squares = slopes[at] * slopes[at];
    double pearson = squares / (curvatures[at] + Double.MIN_NORMAL);
    for (int c = 1; c < outputs; c++) {
      double square = slopes[at + c] * slopes[at + c];
      squares += square;
      pearson += square / (curvatures[at + c] + Double.MIN_NORMAL);
    }
    // The chord to t = 0, or Taylor's bound, which rests on the precondition of a SmoothLoss.
    double rest = 1 - Duality.NEARLY_ONE;
    double chord = rest * above;
    double taylor = rest * rest / (2 * Duality.NEARLY_ONE) * pearson;
    weight += share;
    value += share * loss;
    excess += share * above;
    boolean isTame = above * above < wild * wild * squares;
    tame += share * (isTame ? above : Math.min(above, wild * Math.sqrt(squares)));
    nearlyOne += share * (augmented ? chord : Math.min(chord, taylor));
    slopeSquares += share * squares;
    curvature += share * curvatures[at];
    curvedRows += curvatures[at] > 0 ? 1 : 0;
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
