package io.proxark.internal.interior;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Mehrotra's predictor and corrector on the homogeneous embedding, for members that share a border.
 * The embedding's point (x, z, s, τ, κ) stands for the solution (x, z, s)/τ, or for a ray if τ → 0.
 *
 * <p>Each member eliminates its own unknowns, and the sum of the Schur complements is factored
 * here. A step takes three rounds. Gondzio's correctors take none: the members make them on their
 * own, at a forecast of Δy.
 *
 * <p>With Δτ = θτ, a direction is θ times the point plus K⁻¹r, for r = (1 − σ + θ)·residual + (1 +
 * 2θ)·s − σμ·z⁻¹ + correction. The equation of κ becomes θ(sᵀz + τκ) + gᵀK⁻¹r = −ΔsᵀΔz − ΔτΔκ, with
 * the predictor's Δ, where g is the residual signed by side. All its terms vanish with μ, so none
 * cancel.
 */
public final class Interior {
  /** Of the way to the boundary. */
  private static final double STRIDE = 0.99;

  /** Among many members one always cuts the predictor short, which is no reason to slow all. */
  private static final double MOST_SIGMA = 0.2;

  /** The members make room for a step of this factor times the last one, plus this margin. */
  private static final double AIM_FACTOR = 1.5;

  private static final double AIM_MARGIN = 0.2;

  /** Below this length of a step, or this μ, rounding has taken over. */
  private static final double SHORTEST = 1e-6;

  private static final double LEAST_MU = 1e-40;

  private final Rounds<Pack> packs;
  private final Border border;

  /** Σ s∘z + τκ at the start, where μ = 1, and the part of that which is τκ. */
  private final double total;

  private final double weight;
  private double[] y;
  private double tau = 1;

  /** Those of the last step, from which the next is forecast. */
  private double sigma = MOST_SIGMA;

  private double length = 0.5;
  private double kappa;
  private PackSteps.Linearized here;
  private Found best;
  private boolean bestIsPresent = true;

  /** From a guess at y, if there is one. It takes a round. */
  public Interior(Rounds<Pack> packs, Border border, double @Nullable [] guess) {
    this.packs = packs;
    this.border = border;
    y = guess == null ? new double[border.size()] : guess;
    here = linearize((pack, memory) -> new PackSteps(pack, memory).start(guess), tau);
    weight = here.errors().meanWorth();
    total = here.errors().degree() + weight;
    kappa =
        here.errors().degree() > 0
            ? weight * here.errors().complementarity() / here.errors().degree()
            : weight;
    best = present();
  }

  /** Goes on from {@link #scalars}, and from the point that the task gives for each pack. */
  public Interior(
      Rounds<Pack> packs, Border border, double[] scalars, Round.Task<Pack, double[]> point) {
    this.packs = packs;
    this.border = border;
    tau = scalars[0];
    kappa = scalars[1];
    sigma = scalars[2];
    length = scalars[3];
    y = Arrays.copyOfRange(scalars, 4, scalars.length);
    here = linearize((pack, memory) -> memory.put(PackSteps.POINT, point.run(pack, memory)), tau);
    weight = here.errors().meanWorth();
    total = here.errors().degree() + weight;
    best = present();
  }

  public Found present() {
    return new Found(
        here.errors().standing(border, y, tau),
        Vectors.times(1 / tau, y),
        reader(PackSteps.POINT, tau));
  }

  private static Found.Reader reader(long register, double scale) {
    return new Found.Reader(new Operand(new long[] {register}, new double[] {1}, null), scale);
  }

  /** The mean of s∘z at the solution that the point stands for. It is 1 at a cold start. */
  double mu() {
    return Vectors.ratio(here.errors().complementarity(), tau * tau * here.errors().degree());
  }

  /** The point with the least error so far. */
  public Found best() {
    return best;
  }

  /** Whether it could still move. */
  public boolean step() {
    double gap = here.errors().complementarity() + tau * kappa;
    double mu = gap / total;
    if (!(mu > LEAST_MU) || !Double.isFinite(Vectors.sum(here.triangle()))) {
      return false;
    }
    UnaryOperator<double[]> inverse = Schur.inverse(here.triangle(), border);
    double[] residual = here.reduced()[0];
    double[] slack = here.reduced()[1];
    double[] left = Vectors.concat(inverse.apply(here.reduced()[2]), new double[] {1});
    double[] byGrowth = Vectors.plus(residual, 2, slack);
    double pivot = gap + Vectors.dot(left, byGrowth);

    double[] right = Vectors.plus(residual, slack);
    double theta = -Vectors.dot(left, right) / pivot;
    Linearization.Mix affine =
        new Linearization.Mix(
            1 + theta,
            1 + 2 * theta,
            0,
            theta,
            inverse.apply(Vectors.plus(right, theta, byGrowth)));
    double rest = 1 - sigma;
    double aim = Math.min(1, AIM_FACTOR * length + AIM_MARGIN);
    Linearization.Forecast forecast =
        new Linearization.Forecast(
            new Linearization.Mix(
                rest * (1 + theta),
                1 + 2 * rest * theta,
                -sigma * mu,
                rest * theta,
                Vectors.times(rest, affine.border())),
            aim,
            mu * (1 - aim * rest));
    PackSteps.Trial predicted =
        trial("predict", (steps, scale, mix) -> steps.predict(scale, mix, forecast), affine);

    sigma =
        Math.min(MOST_SIGMA, Math.pow(1 - 1 / Math.max(1, reach(predicted, theta, -1 - theta)), 3));
    double second = -theta * (1 + theta) * tau * kappa;
    Vectors.addTo(right, -sigma, residual);
    Vectors.addTo(
        Vectors.addTo(right, -sigma * mu, predicted.reduced()[0]), 1, predicted.reduced()[1]);
    theta = -(predicted.curvature() + second + Vectors.dot(left, right)) / pivot;
    Linearization.Mix mix =
        new Linearization.Mix(
            1 - sigma + theta,
            1 + 2 * theta,
            -sigma * mu,
            theta,
            inverse.apply(Vectors.plus(right, theta, byGrowth)));
    double kappaGrowth = (sigma * mu * weight - second) / (tau * kappa) - 1 - theta;
    length =
        Math.min(1, STRIDE / reach(trial("correct", PackSteps::correct, mix), theta, kappaGrowth));
    if (!(length > SHORTEST)) {
      return false;
    }

    boolean leavesBest = bestIsPresent;
    double taken = length;
    y = Vectors.plus(y, length, Vectors.plus(mix.border(), theta, y));
    tau *= 1 + length * theta;
    kappa *= 1 + length * kappaGrowth;
    here = linearize((pack, memory) -> new PackSteps(pack, memory).move(taken, leavesBest), tau);
    Found found = present();
    bestIsPresent = found.standing().error() <= best.standing().error();
    best =
        bestIsPresent
            ? found
            : new Found(
                best.standing(), best.shared(), reader(PackSteps.BEST, best.reader().tau()));
    return true;
  }

  private static double reach(PackSteps.Trial trial, double tauGrowth, double kappaGrowth) {
    return Math.max(trial.reach(), -Math.min(tauGrowth, kappaGrowth));
  }

  private interface Attempt extends Serializable {
    PackSteps.Trial run(PackSteps steps, double tau, Linearization.Mix mix);
  }

  private PackSteps.Trial trial(String name, Attempt attempt, Linearization.Mix mix) {
    double scale = tau;
    return packs.run(
        new Round<Pack, PackSteps.Trial>(
            name,
            Round.Access.WRITE,
            2L * y.length,
            (pack, memory) -> attempt.run(new PackSteps(pack, memory), scale, mix),
            PackSteps.Trial::plus));
  }

  private PackSteps.Linearized linearize(Round.Command<Pack> move, double scale) {
    int m = border.size();
    return packs.run(
        new Round<Pack, PackSteps.Linearized>(
            "move and factor",
            Round.Access.WRITE,
            (long) m * m / 2,
            (pack, memory) -> {
              move.run(pack, memory);
              return new PackSteps(pack, memory).linearize(scale, m);
            },
            PackSteps.Linearized::plus));
  }

  /** τ, κ, the last step's σ and length, and y. */
  public double[] scalars() {
    return Vectors.concat(new double[] {tau, kappa, sigma, length}, y);
  }

  /** A pack's part of the present point. */
  public static double[] point(Memory memory) {
    return memory.get(PackSteps.POINT);
  }
}
