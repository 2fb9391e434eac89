package io.proxark.internal.survival;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.data.Sides;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Program;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.Predictor;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A sorted block at one point. A row's risk is r = w·exp(η). At a time with d events of mean weight
 * w̄, the k-th of them is compared with S − f·E: S is the risk of all rows that have lasted so
 * long, E that of the events, and f is k/d by Efron and 0 by Breslow.
 *
 * <p>Each time has a level, near the greatest η at risk. Its risks are held over exp(level) and its
 * hazards times that, so none overflows, however far apart the rows or the strata lie.
 *
 * <p>The copy of a row at its late entry has minus its weight, and so minus its risk.
 */
final class RiskSets {
  /** An η may lie this far above the level before that is raised, which then seldom happens. */
  private static final double HEADROOM = 30;

  /** Where entries leave less than this share of a sum of risks, the rest is rounding. */
  private static final double CANCELLED = 1e-12;

  /**
   * The model, and the rows that count.
   *
   * @param fold null for all rows
   */
  record Question(Coefficients point, boolean efron, @Nullable Fold fold) implements Serializable {
    /** The carry is the {@link #atRisk} of the blocks before. */
    RiskSets on(Examples block, Memory memory, Scaled carry) {
      double[] eta =
          memory.cached(
              "predictors",
              point.key(),
              () -> new Predictor(point, 1).of(block.features(), block::offset)[0]);
      return new RiskSets(
          block,
          eta,
          fold == null ? Vectors.of(eta.length, block::weight) : fold.weights(block, memory),
          efron,
          carry);
    }
  }

  /**
   * The rows of one time and stratum, with the sums over k of w̄·fⁿ/(S − f·E) and of w̄·fⁿ/(S −
   * f·E)², by n.
   */
  static final class Tie {
    int from;
    int to;

    /** Whether it begins a stratum after the block's first. */
    boolean opens;

    /** What the risks of the later times are multiplied by at this level; 0 in a new stratum. */
    double kept;

    int events;

    /** That of the events. */
    double weight;

    /** The share of the risk that is not theirs. */
    double others;

    double value;
    double least;
    final double[] first = new double[2];
    final double[] second = new double[3];
  }

  final Examples block;
  final double[] eta;

  /** Negative for an entry. */
  final double[] weights;

  final double[] levels;
  final double[] risks;
  final int[] strata;
  private final double[] events;
  private final boolean efron;
  private final Scaled carry;

  private RiskSets(Examples block, double[] eta, double[] weights, boolean efron, Scaled carry) {
    this.block = block;
    this.eta = eta;
    this.efron = efron;
    this.carry = carry;
    this.strata = eta.length == 0 ? new int[0] : Timeline.strata(block).codes();
    this.events =
        eta.length == 0 ? Program.NOTHING : requireNonNull(block.sides().get(Sides.Side.EVENT));
    double[] signed =
        hasEntries()
            ? Vectors.of(
                eta.length, row -> events[row] == Timeline.ENTRY ? -weights[row] : weights[row])
            : weights;
    this.weights = signed;
    this.levels = levels();
    this.risks =
        Vectors.of(
            eta.length,
            row -> signed[row] != 0 ? signed[row] * Math.exp(eta[row] - levels[row]) : 0);
  }

  /** Whether the data has rows that may enter late, in this block or another. */
  boolean hasEntries() {
    return block.sides().get(Sides.Side.START) != null;
  }

  /** That of the rows, without their entries. */
  double weight() {
    return Arrays.stream(weights).filter(weight -> weight > 0).sum();
  }

  private double[] levels() {
    double[] found = new double[eta.length];
    double level = carry.level();
    for (int row = 0, tie = 0; row < eta.length; row++) {
      tie = isTied(tie, row) ? tie : row;
      level = row > 0 && strata[row] != strata[row - 1] ? Scaled.LOWEST : level;
      level = weights[row] != 0 && eta[row] > level + HEADROOM ? eta[row] : level;
      found[row] = level;
      if (found[tie] != level) {
        Arrays.fill(found, tie, row, level);
      }
    }
    return found;
  }

  private boolean isTied(int row, int other) {
    return strata[row] == strata[other] && block.labels()[row] == block.labels()[other];
  }

  boolean isEvent(int row) {
    return weights[row] > 0 && events[row] == 1;
  }

  /** exp(levels[to] − levels[from]) within a stratum, and 0 between two. */
  double rise(int from, int to) {
    return strata[from] != strata[to]
        ? 0
        : levels[from] == levels[to] ? 1 : Math.exp(levels[to] - levels[from]);
  }

  /** What the blocks before have at risk, at the level of the first row: Σ r, and then Σ r·x. */
  double[] carried(int length) {
    return carry.at(eta.length == 0 ? 0 : levels[0], length);
  }

  /** Of the rows from one to another, and with a sum over the stratum of the latter. */
  Edge edge(int from, int to, Scaled sum) {
    return new Edge(
        Timeline.place(block, from).stratum(), Timeline.place(block, to).stratum(), sum);
  }

  /** Σ r over the last stratum, and then Σ r·x in these columns. */
  Edge atRisk(int[] columns, int width) {
    if (eta.length == 0) {
      return Edge.NONE;
    }
    int last = eta.length - 1;
    double[] own = Vectors.of(risks.length, row -> risks[row] * rise(last, row));
    double[] moments = new double[columns.length == 0 ? 0 : width];
    if (columns.length > 0) {
      block.features().addAdjoint(own, 0, moments);
    }
    return edge(
        0,
        last,
        new Scaled(
            levels[last],
            Vectors.concat(new double[] {Vectors.sum(own)}, Vectors.select(moments, columns))));
  }

  /** Visits the ties by falling time, in one object. */
  void forEach(Consumer<Tie> visitor) {
    Tie tie = new Tie();
    double atRisk = carried(1)[0];
    double peak = atRisk;
    boolean subtracts = hasEntries();
    for (tie.from = 0; tie.from < eta.length; tie.from = tie.to) {
      tie.opens = tie.from > 0 && strata[tie.from] != strata[tie.from - 1];
      tie.kept = rise(tie.from, Math.max(0, tie.from - 1));
      atRisk *= tie.kept;
      peak = Math.max(peak * tie.kept, atRisk);
      double risk = 0;
      tie.weight = 0;
      tie.events = 0;
      tie.value = 0;
      for (tie.to = tie.from; tie.to < eta.length && isTied(tie.from, tie.to); tie.to++) {
        atRisk += risks[tie.to];
        if (isEvent(tie.to)) {
          tie.events++;
          risk += risks[tie.to];
          tie.weight += weights[tie.to];
          tie.value -= weights[tie.to] * (eta[tie.to] - levels[tie.to]);
        }
      }
      compare(tie, subtracts ? Math.max(atRisk, risk) : atRisk, risk);
      if (subtracts
          && tie.events > 0
          && atRisk < CANCELLED * Math.max(peak, tie.weight / tie.events)) {
        // No step may go where the loss is not known.
        tie.value = Double.POSITIVE_INFINITY;
      }
      visitor.accept(tie);
    }
  }

  /** The loss is least where the events alone are at risk, all with one η. */
  private void compare(Tie tie, double atRisk, double risk) {
    Arrays.fill(tie.first, 0);
    Arrays.fill(tie.second, 0);
    tie.least = 0;
    tie.others = tie.events == 0 ? 0 : 1 - risk / atRisk;
    double each = tie.weight / tie.events;
    for (int k = 0; k < tie.events; k++) {
      double f = efron ? (double) k / tie.events : 0;
      double rest = atRisk - f * risk;
      tie.value += each * Math.log(rest);
      tie.least += each * Math.log((1 - f) * tie.weight);
      tie.first[0] += each / rest;
      tie.first[1] += each * f / rest;
      tie.second[0] += each / (rest * rest);
      tie.second[1] += each * f / (rest * rest);
      tie.second[2] += each * f * f / (rest * rest);
    }
  }

  /** The hazard that the first stratum gathers in this block. */
  Edge hazard() {
    double[] sum = new double[1];
    forEach(tie -> sum[0] += tie.first[0] * rise(tie.from, 0));
    return eta.length == 0 ? Edge.NONE : edge(eta.length - 1, 0, new Scaled(-levels[0], sum));
  }

  /**
   * By row, the cumulative hazard up to its time. With {@code own}, an event bears only its share
   * of that time's.
   */
  double[] cumulative(Scaled earlier, boolean own) {
    double[] steps = new double[eta.length];
    double[] sums = new double[eta.length];
    forEach(
        tie -> {
          steps[tie.to - 1] = tie.first[0];
          for (int row = tie.from; own && tie.events > 1 && row < tie.to; row++) {
            sums[row] = isEvent(row) ? -tie.first[1] : 0;
          }
        });
    double sum = 0;
    for (int row = eta.length - 1; row >= 0; row--) {
      sum = row + 1 < eta.length ? sum * rise(row + 1, row) : earlier.at(-levels[row], 1)[0];
      sum += steps[row];
      sums[row] += sum;
    }
    return sums;
  }
}
