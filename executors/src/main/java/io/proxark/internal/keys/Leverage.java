package io.proxark.internal.keys;

import io.proxark.internal.linalg.BlockDiagonal;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Triangle;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.rows.RowModel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A block's part of the derivatives of c = log det(I + D⁻¹ZᵀWZ), where Z now has the columns of all
 * levels. With G the inverse of ZᵀWZ + D on the held levels, a level's own block of the inverse is
 * L⁻ᵀ(I + EᵀGE)L⁻¹.
 */
final class Leverage {
  /**
   * The step, as a share of the spread of η, of the difference that gives a loss's third
   * derivative. It is long enough to see a jump of the second.
   */
  private static final double DIFFERENCE = 0.05;

  private final OwnLevels owned;
  private final BlockDiagonal inverse;
  private final Crossing crossing;
  private final int size;
  private final int outputs;

  /** Of the present level: G E by touched slot, and I + EᵀGE. */
  private double[] spread = {};

  private final double[] inner;

  /** By output and row, the derivative of c in η. */
  private final double[][] pulls;

  private final RowLoss.Terms terms;
  private final double[] whitened;
  private final double[] covariance;
  private final double[] eta;

  Leverage(OwnLevels owned, Nests nests, double[] entries) {
    this.owned = owned;
    this.inverse = nests.zeros(owned.question.layout(), owned.outputs).with(entries);
    this.crossing = Crossing.ofLevels(owned, nests);
    this.size = owned.size;
    this.outputs = owned.outputs;
    this.inner = new double[size * size];
    this.pulls = new double[outputs][owned.question.isSteady() ? 0 : owned.rows.count()];
    this.terms = new RowLoss.Terms(outputs);
    this.whitened = new double[outputs * size];
    this.covariance = new double[outputs * outputs];
    this.eta = new double[outputs];
  }

  /**
   * The {@link Information} of the own levels. Unless W is steady, there follow the slope of c in
   * the loss's parameter, and what is left for the driver of its slope in η.
   *
   * @param shared for REML, by column, directions whose outer products are the covariance that the
   *     shared coefficients add; else none
   */
  double[] sums(int[][] pairs, DenseMatrix shared, Posterior.@Nullable Neighbours parameter) {
    Information found = Information.empty(pairs, owned.question.ridges(), outputs);
    Crossing ofShared = shared.columns() == 0 ? null : Crossing.ofAll(owned);
    double[] answers = new double[shared.columns() * size];
    double slope = 0;
    for (int level = 0; level <= owned.levels(); level++) {
      load(level);
      for (int row = owned.starts[level];
          !owned.question.isSteady() && row < owned.starts[level + 1];
          row++) {
        if (owned.rows.weight(row) > 0) {
          vary(level, row);
          pull(row);
          slope +=
              parameter == null ? 0 : covariance[0] * parameter.change(owned, row, terms, true);
        }
      }
      if (level < owned.levels()) {
        if (ofShared != null) {
          ofShared.along(level, shared, answers);
          for (int k = 0; k < answers.length * size; k++) {
            inner[k % (size * size)] +=
                answers[k / size] * answers[k / (size * size) * size + k % size];
          }
        }
        found.add(owned.values, level * size, unwhitened(level));
      }
    }
    if (owned.question.isSteady()) {
      return found.sums();
    }
    double[] moves = new double[owned.values.length];
    double[] left = new Complement(owned).eliminate(pulls, moves);
    slope += Posterior.drift(owned, found, 1, moves, null, parameter);
    return Vectors.concat(Vectors.concat(found.sums(), new double[] {slope}), left);
  }

  /**
   * The covariance of a level's b given the data and the shared coefficients, over the dispersion.
   */
  DenseMatrix covariance(int level) {
    load(level);
    return DenseMatrix.square(unwhitened(level).clone());
  }

  /** L⁻ᵀ·inner·L⁻¹, in its place. */
  private double[] unwhitened(int level) {
    for (int side = 0; side < 2; side++) {
      for (int a = 0; a < size; a++) {
        Triangle.solveUpper(owned.factors, level * size * size, size, inner, a * size);
      }
      for (int a = 0; a < size; a++) {
        for (int b = 0; b < a; b++) {
          double entry = inner[a * size + b];
          inner[a * size + b] = inner[b * size + a];
          inner[b * size + a] = entry;
        }
      }
    }
    return inner;
  }

  private void load(int level) {
    int touched = crossing.load(level);
    int[] slots = crossing.slots;
    spread = touched * size > spread.length ? new double[2 * touched * size] : spread;
    Arrays.fill(spread, 0, touched * size, 0);
    Arrays.setAll(inner, k -> k % (size + 1) == 0 ? 1 : 0);
    for (int k = 0, from = 0; k < touched; k++) {
      from = slots[from] < inverse.first()[slots[k]] ? k : from;
      int at = crossing.index(slots[k]) * size;
      for (int l = from; l < touched && slots[l] < inverse.end(slots[k]); l++) {
        double entry = inverse.get(slots[k], slots[l]);
        for (int a = 0; a < size; a++) {
          spread[at + a] += entry * crossing.get(slots[l], a);
        }
      }
      for (int a = 0; a < size; a++) {
        for (int b = 0; b < size; b++) {
          inner[a * size + b] += crossing.get(slots[k], a) * spread[at + b];
        }
      }
    }
  }

  /** pᵀ(I + EᵀGE)q, for the vectors that start at these places. */
  private double form(double[] vectors, int p, int q) {
    double sum = 0;
    for (int a = 0; a < size; a++) {
      sum += vectors[p + a] * Vectors.dot(inner, a * size, vectors, q, size);
    }
    return sum;
  }

  /** The covariance of the levels' part of a row's η. */
  private void vary(int level, int row) {
    boolean own = level < owned.levels();
    Arrays.fill(whitened, 0);
    for (int c = 0; own && c < outputs; c++) {
      for (int t = 0; t < owned.key.terms(); t++) {
        whitened[c * size + t * outputs + c] = owned.key.value(row, t);
      }
      Triangle.solveLower(owned.factors, level * size * size, size, whitened, c * size);
    }
    int entries = crossing.read(row);
    for (int c = 0; c < outputs; c++) {
      for (int d = 0; d < outputs; d++) {
        double sum = form(whitened, c * size, d * size);
        for (int k = 0; k < entries; k++) {
          int slot = crossing.positions[k] * outputs + c;
          // Twice this half of the cross term, since only the symmetric part counts.
          sum -=
              own
                  ? 2
                      * crossing.values[k]
                      * Vectors.dot(spread, crossing.index(slot) * size, whitened, d * size, size)
                  : 0;
          for (int l = 0; l < entries; l++) {
            int other = crossing.positions[l] * outputs + d;
            sum +=
                inverse.first()[slot] == inverse.first()[other]
                    ? crossing.values[k] * crossing.values[l] * inverse.get(slot, other)
                    : 0;
          }
        }
        covariance[c * outputs + d] = sum;
      }
    }
  }

  /** The derivative of trace(covariance·W) in the row's η. */
  private void pull(int row) {
    RowModel model = owned.question.model();
    double y = model.response().of(owned.rows.labels()[row]);
    double step = DIFFERENCE * model.spread();
    for (int moved = 0; moved < outputs; moved++) {
      for (int sign = -1; sign <= 1; sign += 2) {
        for (int c = 0; c < outputs; c++) {
          eta[c] = owned.eta[c][row] + (c == moved ? sign * step : 0);
        }
        model.loss().evaluate(y, eta, 0, terms);
        double trace = 0;
        for (int c = 0; c < outputs; c++) {
          trace +=
              terms.curvature[c]
                  * (covariance[c * outputs + c]
                      - (outputs == 1
                          ? 0
                          : Vectors.dot(covariance, c * outputs, terms.curvature, 0, outputs)));
        }
        pulls[moved][row] += sign * owned.rows.weight(row) * trace / (2 * step);
      }
    }
  }
}
