package io.proxark.internal.method;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.block.Sensitivity;
import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.List;

/**
 * The PPA in the plain metric diag(rI, sI): Rockafellar's proximal method of multipliers. Given λ̃,
 * the blocks come apart, x̃_i = prox_i(r, x_i + A_iᵀλ̃/r). So λ̃ is the root of
 *
 * <pre>g(λ̃) = Σ A_i x̃_i − b + s(λ̃ − λ),</pre>
 *
 * which Newton's method finds with the matrix Σ A_i J_i A_iᵀ/r + sI, where J_i is the Jacobian of a
 * prox. Any r, s > 0 converge, and smaller ones take longer steps.
 *
 * @param ratio about ‖λ‖/‖x‖
 * @param firstRatio its first value
 * @param weight r/ratio
 * @param dualShare s·ratio/weight
 * @param damping Levenberg's, relative to A Aᵀ/r
 */
record NewtonPpa(
    Splitting problem,
    double ratio,
    double firstRatio,
    double weight,
    double dualShare,
    double damping)
    implements Method {
  private static final double FIRST_WEIGHT = 0.1;

  /** x̃ is a difference of terms that are larger by 1/weight, so a smaller one costs its digits. */
  private static final double LEAST_WEIGHT = 1e-7;

  /** The weight falls by this factor after an easy root, and rises after one that was not found. */
  private static final double PACE = 5;

  /** The damping holds Newton's steps, so s need only make the root unique. */
  private static final double DUAL_SHARE = 1e-3;

  /** Without an optimum, x or λ drifts. A ratio that followed it would speed it up without end. */
  private static final double WIDEST_RANGE = 1e6;

  private static final double FIRST_DAMPING = 1e-3;
  private static final double LEAST_DAMPING = 1e-12;

  /** What a whole step leaves of the damping. With a tenth, the next one overshoots most times. */
  private static final double EASING = 1.0 / 3;

  /** A root is good enough once g is this share of the step's own residual. */
  private static final double INEXACTNESS = 0.5;

  private static final int MOST_STEPS = 20;
  private static final int MOST_TRIALS = 12;

  /** A line search ends once the slope is down to this share, or has turned by a third of it. */
  private static final double FLAT = 0.3;

  static Method of(Splitting problem, Parameters given) {
    int m = problem.constraints();
    require(
        m <= BalancedPpa.MOST_CONSTRAINTS,
        "newton-ppa factors matrices of order {}, and its limit is {}; use cppa",
        m,
        BalancedPpa.MOST_CONSTRAINTS);
    Checks.fitsInMemory("newton-ppa's matrix of order " + m, 10.0 * m * m);
    double r = given.positive("r", FIRST_WEIGHT);
    double s = given.positive("s", FIRST_WEIGHT * DUAL_SHARE);
    return new NewtonPpa(
        problem,
        r / FIRST_WEIGHT,
        r / FIRST_WEIGHT,
        FIRST_WEIGHT,
        s * r / (FIRST_WEIGHT * FIRST_WEIGHT),
        FIRST_DAMPING);
  }

  private double r() {
    return weight * ratio;
  }

  private double s() {
    return weight * dualShare / ratio;
  }

  /** At one λ̃: g, and the blocks' answer. */
  private record Trial(double[] multiplier, double[] g, Sensitivity.Sums sums, boolean hasMetric) {}

  @Override
  public Step step(Iterate w) {
    double[] centre = w.multiplier().value(problem.constraints());
    Trial at = trial(w, centre, true);
    boolean whole = true;
    double mu = damping;
    boolean found = false;
    int steps = 0;
    for (; !found && steps < MOST_STEPS && Double.isFinite(Vectors.sum(at.g)); steps++) {
      at = at.hasMetric ? at : trial(w, at.multiplier, true);
      double[] direction = Vectors.times(-r(), at.sums.metric().solve(r() * s() + mu, at.g));
      Search search = search(w, at, direction, whole);
      at = search.end;
      whole = search.length == 1;

      mu =
          Math.max(
              LEAST_DAMPING,
              mu
                  * (search.length == 1
                      ? EASING
                      : search.length < 0.5 ? Math.min(10, 1 / search.length) : 1));
      found =
          Vectors.norm(at.g)
              <= INEXACTNESS
                  * Math.max(
                      s() * Vectors.distance(at.multiplier, centre),
                      weight * Math.sqrt(at.sums.move()));
    }
    Vec multiplier = Vec.of(at.multiplier);
    Step step =
        Extrapolation.ofProx(problem, w.withMultiplier(multiplier), r(), 0)
            .relax(w, multiplier, 1, Vec.ZERO);
    return step.followedBy(after(at, steps, found, mu));
  }

  private Trial trial(Iterate w, double[] multiplier, boolean withMetric) {
    int m = problem.constraints();
    Sensitivity.Sums sums =
        problem
            .each(
                i ->
                    problem
                        .part(i)
                        .read(
                            "try a multiplier",
                            withMetric ? (long) m * m / 2 : m,
                            new Sensitivity(r(), w.x(i).operand(), multiplier, withMetric),
                            Sensitivity.Sums::plus))
            .stream()
            .reduce(Sensitivity.Sums::plus)
            .orElseThrow();
    Vec g =
        Vec.of(sums.image()).minus(problem.b()).plus(s(), Vec.of(multiplier).minus(w.multiplier()));
    return new Trial(multiplier, g.value(m), sums, withMetric);
  }

  private record Search(Trial end, double length) {}

  /** g is a gradient, so its slope along a line rises: secants and bisections bracket its zero. */
  private Search search(Iterate w, Trial start, double[] direction, boolean expectsWhole) {
    double first = Vectors.dot(start.g, direction);
    double low = 0;
    double lowSlope = first;
    double high = 1;
    double highSlope = 0;
    double length = 1;
    boolean overshot = false;
    for (int k = 0; ; k++) {
      Trial end =
          trial(w, Vectors.plus(start.multiplier, length, direction), k == 0 && expectsWhole);
      double slope = Vectors.dot(end.g, direction);
      if (k == MOST_TRIALS || !(slope > -FLAT / 3 * first || (k > 0 && slope < FLAT * first))) {
        return new Search(end, length);
      }
      // Illinois: an end that stays twice counts half, or the secants would creep along a plateau.
      double stale = k > 0 && slope > 0 == overshot ? 0.5 : 1;
      overshot = slope > 0;
      if (overshot) {
        high = length;
        highSlope = slope;
        lowSlope *= stale;
      } else {
        low = length;
        lowSlope = slope;
        highSlope *= stale;
      }
      length =
          k % 2 == 0 || low == 0
              ? low + (high - low) * Vectors.clamp(lowSlope / (lowSlope - highSlope), 0.1, 0.9)
              : Math.sqrt(low * high);
    }
  }

  /** The ratio goes half way to that of the new point, on a log scale. */
  private Method after(Trial at, int steps, boolean found, double mu) {
    double seen = Vectors.norm(at.multiplier) / Math.sqrt(at.sums.size());
    double fall = !found ? 1 / PACE : steps <= 2 ? PACE * PACE : steps <= MOST_STEPS / 2 ? PACE : 1;
    return new NewtonPpa(
        problem,
        seen > 0 && Double.isFinite(seen)
            ? Vectors.clamp(
                Math.sqrt(ratio * seen), firstRatio / WIDEST_RANGE, firstRatio * WIDEST_RANGE)
            : ratio,
        firstRatio,
        Vectors.clamp(weight / fall, LEAST_WEIGHT, 1),
        dualShare,
        mu);
  }

  @Override
  public List<Square> norm(Iterate d) {
    List<Square> terms = problem.each(i -> problem.part(i).square(r(), d.x(i)));
    terms.add(problem.square(s(), d.multiplier()));
    return terms;
  }

  @Override
  public Method rebalanced(double factor) {
    return new NewtonPpa(problem, factor * ratio, factor * firstRatio, weight, dualShare, damping);
  }

  @Override
  public double relaxation() {
    return 1;
  }

  @Override
  public boolean tunesItself() {
    return true;
  }
}
