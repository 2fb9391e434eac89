package io.proxark.internal.interior;

import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * What the certificates need to know of a point of the embedding, added up over the members. Each
 * ratio compares a row with its own limit and terms, so it is the same in any units.
 */
public final class Errors implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A row's terms count as its size only by this share, since large ones may cancel. */
  private static final double CANCELLING = 1e-2;

  /** An objective counts as at least this share of its terms, or of its least cost times x. */
  private static final double LEAST_OBJECTIVE = 1e-5;

  /** A shared limit counts as at least this share of its blocks' sizes, which are exact to ε/δ. */
  private static final double LEAST_LIMIT = 1e-3;

  /** A limit may be far beyond x, and stand for none. An x below this share of it counts as 0. */
  private static final double LOOSEST = 1e-15;

  /** A ray must rule out all solutions up to this multiple of the typical size. */
  private static final double RADIUS = 1e8;

  private static final double ROUNDING = 1e-10;

  /** Answers are added, so the worst error travels as this power, whose sum all but bounds it. */
  static final int POWER = 16;

  /** Entry 0 is about the variables x, and entry 1 about the multipliers z. */
  private final double[] worst = new double[2];

  private final double[] drift = new double[2];
  private final double[] gain = new double[2];
  private final double[] gainTerms = new double[2];
  private final double[] leak = new double[2];
  private final double[] border;
  private final double[] borderTerms;

  /** What a shared row is measured against where all its terms vanish. */
  private final double[] borderFloors;

  private double complementarity;
  private double objective;
  private double terms;
  private double least;
  private double worth;
  private double degree;

  /** The variables' errors, squared, and their number. */
  private double squares;

  private double variables;
  private double count;

  /** How a point stands: its relative errors, and whether it is a ray that proves no optimum. */
  public record Standing(
      double objective,
      double gap,
      double primal,
      double dual,
      boolean infeasible,
      boolean unbounded) {
    public double error() {
      double error = Math.max(gap, Math.max(primal, dual));
      return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
    }

    public boolean isRay() {
      return infeasible || unbounded;
    }
  }

  public Errors(int shared) {
    border = new double[shared];
    borderTerms = new double[shared];
    borderFloors = new double[shared];
  }

  void add(Member member, double[] v, double[] s, double tau, double[] residual) {
    Sparsity layout = member.layout();
    double[] entries = member.entries();
    double[] right = member.right();
    int n = layout.variables();
    int first = layout.border();
    double reach = member.root() * member.stretch();
    double[] curved = new double[n];
    double[] sizes = new double[v.length];
    // A ray of z needs Gᵀz = 0, and one of x needs Px = 0 and Gx + s = 0. These are summed afresh,
    // since in the residual the costs would swallow a small Gᵀz.
    double[] images = layout.fromCones(s);
    double floor = tau * member.floor(layout.agrees());
    for (int k = 0; k < entries.length; k++) {
      int i = layout.rowOf()[k];
      int j = layout.columnOf()[k];
      double entry = entries[k];
      sizes[i] += CANCELLING * Math.abs(entry * v[j]);
      if (i >= first) {
        borderFloors[member.at()[i - first]] += Math.abs(entry) * floor;
      }
      sizes[j] += CANCELLING * Math.abs(entry * v[i]);
      if (i < n) {
        curved[i] += entry * v[j];
        curved[j] += i == j ? 0 : entry * v[i];
      } else {
        images[i] += entry * v[j];
        images[j] += entry * v[i];
      }
    }
    for (int i = 0, local = layout.local(); i < local; i++) {
      int side = i < n ? 0 : 1;
      double size = tau * (Math.abs(right[i]) + member.floor(i < n));
      double error = Math.abs(residual[i]) / (size + sizes[i]);
      worst[side] = error <= worst[side] ? worst[side] : error;
      squares += i < n ? error * error : 0;
      drift[side] += v[i] * residual[i];
      gain[side] += right[i] * v[i];
      gainTerms[side] += Math.abs(right[i] * v[i]);
      leak[1 - side] += reach * Math.abs(images[i]);
    }
    leak[0] += reach * Vectors.sumAbs(curved);
    // The damping would stop a ray that moves the border, or the member's part of the sums.
    double[] norms = member.damping().length == 0 ? member.damping() : member.borderNorms();
    for (int k = 0; k < norms.length; k++) {
      double moved =
          Vectors.ratio(Math.abs(images[first + k]), norms[k]) + norms[k] * Math.abs(v[first + k]);
      leak[0] += reach * moved;
      leak[1] += reach * moved;
    }
    for (int k = 0; k < member.at().length; k++) {
      border[member.at()[k]] += residual[first + k];
      borderTerms[member.at()[k]] += sizes[first + k];
    }
    double quadratic = Vectors.dot(curved, 0, v, 0, n) / (2 * tau * tau);
    complementarity += Vectors.dot(s, 0, v, layout.firstCone(), s.length);
    objective += quadratic + member.constant();
    terms += quadratic;
    double size = Math.sqrt(Vectors.dot(v, 0, v, 0, n)) / tau;
    least +=
        member.leastCost()
            * Vectors.clamp(size, LOOSEST * member.leastLimit(), member.leastLimit());
    worth += member.root() * member.root();
    degree += member.root() * member.root() * layout.cones().degree();
    variables += n;
    count++;
  }

  /** Adds limits on the sum, at τ = 1. A price y may push only against a finite limit. */
  public void addLimits(Border shared, double[] lower, double[] upper, double[] y) {
    for (int j = 0; j < y.length; j++) {
      double inside = Vectors.clamp(-border[j], lower[j], upper[j]);
      border[j] += inside;

      double limit = y[j] == 0 ? 0 : y[j] > 0 ? upper[j] : lower[j];
      complementarity += y[j] * (limit - inside);
      gain[1] += y[j] * limit;
      gainTerms[1] += Math.abs(y[j] * limit);
      for (double side : new double[] {lower[j], upper[j]}) {
        leak[0] += Double.isFinite(side) ? shared.unit(j) * Math.abs(side) : 0;
      }
    }
  }

  /**
   * By how much each shared row is off, over its limit and terms. Loose bounds make the floors
   * large, so they count in full only where the limit is no more than rounding.
   */
  public double[] breaches(Border shared) {
    double[] limits = shared.limits();
    return Vectors.of(
        border.length,
        j ->
            Vectors.ratio(
                Math.abs(border[j]),
                borderTerms[j]
                    + (limits[j] > LOOSEST * borderFloors[j]
                        ? Math.max(limits[j], LEAST_LIMIT * borderFloors[j])
                        : borderFloors[j])));
  }

  /** As numbers that add up over the packs. */
  double[] toSums() {
    DoubleBuffer sums = DoubleBuffer.allocate(3 * border.length + 15);
    sums.put(squares).put(variables).put(Math.pow(worst[1], POWER));
    Stream.of(drift, gain, gainTerms, leak, border, borderTerms, borderFloors).forEach(sums::put);
    return sums.put(complementarity).put(objective).put(terms).put(least).array();
  }

  /** As for all first-order methods, the dual residual is then a root mean square. */
  public void read(DoubleBuffer sums) {
    squares = sums.get();
    worst[0] = Math.sqrt(squares / sums.get());
    worst[1] = Math.pow(sums.get(), 1.0 / POWER);
    Stream.of(drift, gain, gainTerms, leak, border, borderTerms, borderFloors).forEach(sums::get);
    complementarity = sums.get();
    objective = sums.get();
    terms = sums.get();
    least = sums.get();
  }

  Errors plus(Errors other) {
    Arrays.setAll(worst, side -> Math.max(worst[side], other.worst[side]));
    Vectors.addTo(drift, 1, other.drift);
    Vectors.addTo(gain, 1, other.gain);
    Vectors.addTo(gainTerms, 1, other.gainTerms);
    Vectors.addTo(leak, 1, other.leak);
    Vectors.addTo(border, 1, other.border);
    Vectors.addTo(borderTerms, 1, other.borderTerms);
    Vectors.addTo(borderFloors, 1, other.borderFloors);
    complementarity += other.complementarity;
    objective += other.objective;
    terms += other.terms;
    least += other.least;
    worth += other.worth;
    degree += other.degree;
    squares += other.squares;
    variables += other.variables;
    count += other.count;
    return this;
  }

  double meanWorth() {
    return worth / count;
  }

  /** sᵀz where μ = 1. */
  double degree() {
    return degree;
  }

  /** sᵀz. */
  double complementarity() {
    return complementarity;
  }

  /**
   * The gap is sᵀz and what each residual costs at the other side's prices; these may not cancel.
   */
  public Standing standing(Border shared, double[] y, double tau) {
    int side = shared.agrees() ? 0 : 1;
    double[] errors = worst.clone();
    double[] drifts = drift.clone();
    double[] leaks = leak.clone();
    double[] breaches = breaches(shared);
    for (int j = 0; j < y.length; j++) {
      errors[side] = Math.max(errors[side], breaches[j]);
      drifts[side] += y[j] * border[j];
      leaks[1 - side] += shared.unit(j) * Math.abs(border[j]);
    }
    double value = objective - gain[0] / tau;
    double varying = terms + gainTerms[0] / tau;
    double size =
        Math.max(LEAST_OBJECTIVE * Math.max(least, varying), Math.min(Math.abs(value), varying));
    return new Standing(
        value,
        (complementarity + Vectors.sumAbs(drifts)) / (tau * tau * size),
        errors[1],
        errors[0],
        -gain[1] > RADIUS * leaks[1] + ROUNDING * gainTerms[1],
        gain[0] > RADIUS * leaks[0] + ROUNDING * gainTerms[0]);
  }
}
