package io.proxark.internal.keys;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.SideBySide;
import io.proxark.internal.linalg.Triangle;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Batch;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Program;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.LossSums;
import io.proxark.internal.rows.RowModel;
import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * A block with the coefficients u of its own levels at their best, given all others. With Z their
 * columns, W the rows' second derivatives and D their ridge, it keeps the factor of each level's A
 * = ZᵀWZ + D.
 *
 * <p>The u are a function of the question, so they need no register: the last ones are just a warm
 * start.
 */
final class OwnLevels {
  /** After a step that moves η by this share of its spread, Newton's method leaves its square. */
  private static final double LAST_STEP = 1e-5;

  /**
   * Values cannot show a gain below this share of a level's objective and one row's typical loss.
   */
  private static final double ROUNDING = 1e-14;

  /**
   * Where a loss is flat, only the ridge limits Newton's step. So the first moves η by at most so
   * many spreads, and each that succeeds may be followed by one twice as long.
   */
  private static final double FIRST_REACH = 4;

  /**
   * This share of the largest curvature is far above rounding, and far below any ridge that
   * matters.
   */
  private static final double LEAST_CURVATURE = 1e-10;

  /** An exponential loss comes down by 1 in a step, from as high as 709. */
  private static final int MOST_STEPS = 1000;

  /** So many rows are summed together, within the first cache. */
  private static final int BATCH = 256;

  /**
   * The loss, and a point.
   *
   * @param ridges by own term, its D, which is 0 for an absorbed effect
   * @param sizes by own term, the root of its mean square
   * @param typicalLoss about that of a row of weight 1 which misses by the spread of η
   * @param information the curvature that W gives every row, or NaN for each its own
   */
  record Question(
      RowModel model,
      Layout layout,
      LevelPrior prior,
      double[] ridges,
      double[] sizes,
      boolean quadratic,
      double typicalLoss,
      double information,
      Coefficients point)
      implements Serializable {
    /** Whether W stays as it is when the minimizer moves. */
    boolean isSteady() {
      return quadratic || !Double.isNaN(information);
    }

    Question moved(double length, double[] direction) {
      return new Question(
          model,
          layout,
          prior,
          ridges,
          sizes,
          quadratic,
          typicalLoss,
          information,
          Coefficients.of(Vectors.plus(point.dense(), length, direction)));
    }

    OwnLevels on(Examples block, Memory memory) {
      double[][] last = memory.cached("last levels", "", () -> new double[][] {Program.NOTHING});
      Fold fold = model.fold();
      Object part = fold == null ? "" : List.of(fold.index(), fold.heldOut());
      Examples mixed =
          memory.cached("mixed terms", prior.mixture(), () -> prior.mixed(block, layout));
      Examples rows = fold == null ? mixed : mixed.withWeights(fold.weights(block, memory));
      OwnLevels owned =
          memory.cached(
              "own levels",
              List.of(
                  point.key(),
                  DoubleBuffer.wrap(ridges),
                  information,
                  prior.mixture(),
                  part,
                  model.loss()),
              () -> new OwnLevels(rows, this, last[0]));
      last[0] = Double.isFinite(Vectors.sum(owned.values)) ? owned.values : last[0];
      return owned;
    }
  }

  final Examples rows;
  final Question question;
  final KeyColumn key;
  final int outputs;

  /** The coefficients of a level, which go by term and then by output. */
  final int size;

  /** The first row of each level. The last entries are those of the rows with none, and the end. */
  final int[] starts;

  final double[] values;
  final double[] factors;

  /** By output and row. */
  final double[][] eta;

  final double[][] curvatures;

  /** The columns that the driver holds, but for the intercept. */
  final Matrix rest;

  /**
   * Σ D u²/2 and Σ r²/2D, where r is the slope left in u, and A stands for a D of 0; and then the
   * packed {@link LossSums}.
   */
  final double[] sums;

  private OwnLevels(Examples rows, Question question, double[] warm) {
    this.rows = rows;
    this.question = question;
    this.key = rows.sides().keys().get(0);
    this.outputs = question.model().loss().outputs();
    this.size = key.terms() * outputs;
    this.rest = new SideBySide(rows.features(), requireNonNull(rows.sides().held()));
    int levels = key.levels().count();
    starts = new int[levels + 2];
    for (int code : key.codes()) {
      starts[(code < 0 ? levels : code) + 1]++;
    }
    for (int level = 1; level < starts.length; level++) {
      starts[level] += starts[level - 1];
    }
    values = Arrays.copyOf(warm, levels * size);
    factors = new double[Math.multiplyExact(values.length, size)];
    eta = forward(question.point());
    curvatures = new double[outputs][rows.count()];
    sums = new Solver().solveAll();
  }

  int levels() {
    return starts.length - 2;
  }

  /** The change of η, by output and row, along a direction in the driver's variables. */
  double[][] forward(Coefficients direction) {
    double[] all = direction.dense();
    int width = all.length / outputs;
    double[][] change = new double[outputs][];
    for (int c = 0; c < outputs; c++) {
      double intercept = all[(c + 1) * width - 1];
      change[c] = rest.apply(Arrays.copyOfRange(all, c * width, (c + 1) * width - 1));
      for (int row = 0; intercept != 0 && row < change[c].length; row++) {
        change[c][row] += intercept;
      }
    }
    return change;
  }

  /** The adjoint of {@link #forward}. */
  double[] adjoint(double[][] byRow) {
    return Arrays.stream(byRow)
        .map(y -> Vectors.concat(rest.adjoint(y), new double[] {Vectors.sum(y)}))
        .reduce(Vectors::concat)
        .orElseThrow();
  }

  /** The change of a row's η that these coefficients of the own levels make. */
  double along(double[] own, int level, int row, int output) {
    double sum = 0;
    for (int t = 0; level >= 0 && t < key.terms(); t++) {
      sum += key.value(row, t) * own[level * size + t * outputs + output];
    }
    return sum;
  }

  /** An entry of a row's W. */
  double bend(int row, int c, int d) {
    double own = curvatures[c][row];
    if (outputs == 1 || c != d) {
      return rows.weight(row) * (outputs == 1 ? own : -own * curvatures[d][row]);
    }
    // 1 − p would lose its digits as a class becomes certain.
    double others = 0;
    for (int e = 0; e < outputs; e++) {
      others += e == c ? 0 : curvatures[e][row];
    }
    return rows.weight(row) * own * others;
  }

  /** Newton's method on one level after another. */
  private final class Solver {
    private final RowLoss loss = question.model().loss();
    private final RowLoss.Terms terms = new RowLoss.Terms(outputs);
    private final LossSums total = new LossSums(question.model());
    private final Batch finished = new Batch(BATCH, outputs);
    private final double[] offsets = new double[BATCH];
    private final double[][] slopes = new double[outputs][rows.count()];
    private final double[] here = new double[outputs];
    private final double[] gradient = new double[size];
    private final double[] step = new double[size];
    private final double[] before = new double[size];

    double[] solveAll() {
      double[] own = new double[2];
      for (int level = 0; level < levels(); level++) {
        descend(level);
        evaluate(level, true);
        for (int a = 0; a < size; a++) {
          double ridge = question.ridges()[a / outputs];
          own[0] += ridge * values[level * size + a] * values[level * size + a] / 2;
          own[1] +=
              gradient[a] * gradient[a] / (2 * (ridge > 0 ? ridge : Math.pow(factors[level], 2)));
        }
        if (question.ridges()[0] == 0) {
          balance(level);
        }
      }
      for (int row = starts[levels()]; row < rows.count(); row++) {
        evaluateRow(row, -1, true);
      }
      sumFinished();
      return Vectors.concat(own, total.pack(adjoint(slopes)));
    }

    /**
     * Gives an absorbed level's rows the slopes of one more Newton step, which add up to 0. Else
     * the driver would see a slope along the directions that change nothing, and follow it far.
     */
    private void balance(int level) {
      double move = gradient[0] / (factors[level] * factors[level]);
      for (int row = starts[level]; row < starts[level + 1]; row++) {
        slopes[0][row] -= bend(row, 0, 0) * move;
      }
    }

    private void sumFinished() {
      total.add(finished, i -> offsets[i]);
      finished.count = 0;
    }

    private void descend(int level) {
      int at = level * size;
      double value = evaluate(level, false);
      double reach = FIRST_REACH;
      for (int k = 0; k < MOST_STEPS && Double.isFinite(value); k++) {
        System.arraycopy(gradient, 0, step, 0, size);
        Triangle.solve(factors, at * size, size, step, 0);
        System.arraycopy(values, at, before, 0, size);
        double move = 0;
        for (int a = 0; a < size; a++) {
          move += Math.abs(step[a]) * question.sizes()[a / outputs] / question.model().spread();
        }
        if (question.quadratic() || !(move > LAST_STEP) || Double.isInfinite(move)) {
          moveBy(at, 1);
          return;
        }
        double gain = Vectors.dot(gradient, step);
        double noise = ROUNDING * (value + rows.weight(starts[level]) * question.typicalLoss());
        double length = Math.min(1, reach / move);
        moveBy(at, length);
        double next = evaluate(level, false);
        while (!(next < value) && length * gain > noise) {
          length /= 2;
          moveBy(at, length);
          next = evaluate(level, false);
        }
        if (!(length * gain > noise)) {
          // The step is taken on trust, unless it does harm that shows.
          moveBy(at, next <= value + noise ? length : 0);
          return;
        }
        reach = Math.max(FIRST_REACH, 2 * length * move);
        value = next;
      }
    }

    private void moveBy(int at, double length) {
      for (int a = 0; a < size; a++) {
        values[at + a] = before[a] - length * step[a];
      }
    }

    /** The level's objective. It leaves its gradient, and the factor of its Hessian. */
    private double evaluate(int level, boolean last) {
      if (size == 1) {
        return evaluateIntercept(level, last);
      }
      int at = level * size * size;
      Arrays.fill(factors, at, at + size * size, 0);
      double value = 0;
      for (int a = 0; a < size; a++) {
        factors[at + a * size + a] = question.ridges()[a / outputs];
        gradient[a] = question.ridges()[a / outputs] * values[level * size + a];
        value += gradient[a] * values[level * size + a] / 2;
      }
      for (int row = starts[level]; row < starts[level + 1]; row++) {
        if (evaluateRow(row, level, last)) {
          value += rows.weight(row) * terms.excess;
          addRow(row, at);
        }
      }
      if (outputs > 1) {
        stiffenCommonShift(at);
      }
      Triangle.factor(factors, at, size);
      return value;
    }

    /** The commonest case, in one plain loop. */
    private double evaluateIntercept(int level, boolean last) {
      double bend = question.ridges()[0];
      double slope = bend * values[level];
      double value = slope * values[level] / 2;
      for (int row = starts[level]; row < starts[level + 1]; row++) {
        double added = rows.offset(row) + values[level];
        here[0] = eta[0][row] + added;
        eta[0][row] = last ? here[0] : eta[0][row];
        double weight = rows.weight(row);
        if (weight != 0) {
          evaluateLoss(row, added, last);
          keep(row, 0, last);
          value += weight * terms.excess;
          slope += slopes[0][row];
          bend += weight * curvatures[0][row];
        }
      }
      gradient[0] = slope;
      factors[level] = bend == 0 ? 1 : bend; // An absorbed level may have no rows left.
      Triangle.factor(factors, level, 1);
      return value;
    }

    /**
     * Adding one number to a term of every class changes no loss, so only the ridge curves that
     * direction, and beside large slopes rounding swamps it. The minimizer has no part along it.
     */
    private void stiffenCommonShift(int at) {
      for (int first = 0; first < size; first += outputs) {
        double largest = 0;
        for (int a = first; a < first + outputs; a++) {
          largest = Math.max(largest, factors[at + a * size + a]);
        }
        for (int a = first; a < first + outputs; a++) {
          for (int b = first; b <= a; b++) {
            factors[at + a * size + b] += LEAST_CURVATURE * largest;
          }
        }
      }
    }

    private void addRow(int row, int at) {

      int count = key.terms();
      for (int c = 0; c < outputs; c++) {
        for (int d = 0; d < outputs; d++) {
          double bend = bend(row, c, d);
          for (int t = 0; t < count; t++) {
            double z = key.value(row, t);
            gradient[t * outputs + c] += d == 0 ? slopes[c][row] * z : 0;
            for (int s = 0; s <= t; s++) {
              factors[at + (t * outputs + c) * size + s * outputs + d] +=
                  bend * z * key.value(row, s);
            }
          }
        }
      }
    }

    /**
     * False for a row of no weight. The last time, it keeps the row's η, and adds any other row to
     * the sums.
     */
    private boolean evaluateRow(int row, int level, boolean last) {
      double weight = rows.weight(row);
      double added = 0;
      for (int c = 0; c < outputs; c++) {
        added = rows.offset(row) + along(values, level, row, c);
        here[c] = eta[c][row] + added;
        eta[c][row] = last ? here[c] : eta[c][row];
      }
      if (weight == 0) {
        return false;
      }
      evaluateLoss(row, outputs == 1 ? added : Double.NaN, last);
      for (int c = 0; c < outputs; c++) {
        keep(row, c, last);
      }
      return true;
    }

    private void evaluateLoss(int row, double offset, boolean last) {
      double y = question.model().response().of(rows.labels()[row]);
      loss.evaluate(y, here, 0, terms);
      if (last) {
        // A level's coefficients are at their best, so the model cannot grow without end by them.
        offsets[finished.count] = offset;
        finished.add(rows.weight(row), y, here, terms);
        if (finished.count == BATCH) {
          sumFinished();
        }
      }
    }

    private void keep(int row, int output, boolean last) {
      slopes[output][row] = rows.weight(row) * terms.slope[output];
      curvatures[output][row] =
          last && !Double.isNaN(question.information())
              ? question.information()
              : terms.curvature[output];
    }
  }
}
