package io.proxark.internal.objective;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.keys.Information;
import io.proxark.internal.keys.Nests;
import io.proxark.internal.keys.Posterior;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.NegativeBinomial;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.Keying;
import io.proxark.internal.model.TermGroup;
import io.proxark.internal.newton.Point;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Minimizes Laplace's criterion. Each step scores the variances, renews the tilt that the
 * determinant gives the shared coefficients, and moves any θ of the loss; the last few steps are
 * then mixed.
 */
final class VarianceSearch implements Estimation {
  /** An axis that would have fewer degrees of freedom in all has a variance of zero. */
  private static final double LEAST_FREEDOM = 1e-2;

  /** Where the model fits exactly, a variance rises to this many times its first guess. */
  private static final double WIDEST = 1e10;

  /** Until the steps are this short, a rough determinant points the way as well as the best. */
  private static final double ROUGH = 0.05;

  /** The best determinant costs nothing to speak of with so few variables. */
  private static final int FEW = 300;

  /** A variance within this share of its floor lies on it. */
  private static final double ON_FLOOR = 1e-3;

  /** The step in log θ of the differences that give the determinant's slope in it. */
  private static final double DIFFERENCE = 1e-3;

  /** REML's part is a few degrees of freedom, so this accuracy is ample. */
  private static final double ACCURACY = 1e-4;

  private final Design design;
  private final Keying keying;

  private final int[] shared;
  private final double[] floors;
  private final double[] ceilings;
  private final Mixing mixing = new Mixing();
  private RandomEffects trial;
  private Variances before;
  private boolean fine;

  /** For REML. Where the determinant is not exact they are found once. */
  private List<double[]> directions = List.of();

  VarianceSearch(RandomEffects start, CoefficientPenalty penalty) {
    design = start.design;
    keying = start.keying;
    shared = Vectors.where(penalty.size(), v -> start.isShared(v) && !penalty.isFixed(v));
    double[] guesses = RandomEffects.guesses(design);
    double weight = start.ground.weight();
    List<TermGroup> groups = keying.groups();
    floors =
        Vectors.of(
            groups.size(),
            g ->
                LEAST_FREEDOM
                    / (weight
                        * design.curvature()
                        * Math.pow(keying.sizes()[groups.get(g).terms()[0]], 2)));
    ceilings =
        Vectors.of(groups.size(), g -> WIDEST / (weight * guesses[groups.get(g).terms()[0]]));
    Variances given = start.variances;
    double[] strengths = given.strengths().clone();
    for (int g = 0; g < groups.size(); g++) {
      for (int term : groups.get(g).terms()) {
        strengths[term] = Math.min(strengths[term], 1 / (weight * floors[g]));
      }
    }
    before = given.with(strengths, given.packedAxes());
    trial = start.at(before, start.tilt, start.family());
    fine =
        start.isWarm()
            || keying.layout().columns() * design.units().outputs()
                <= Math.max(FEW, start.ground.budget().cheapHessian());
  }

  @Override
  public Objective trial() {
    return trial;
  }

  /**
   * An earlier model has kept no tilt. Without it, the first fit would walk away from that model.
   */
  @Override
  public void begin(double[] x, CoefficientPenalty penalty) {
    if (trial.isWarm() && trial.tilt.length == 0 && !trial.family().isQuadratic()) {
      RandomEffects.Spread spread =
          trial.spread(x, Double.NaN, (double) design.data().summary().counted());
      Posterior.Slopes slopes =
          new Posterior(trial.loss(), x, spread.information(), trial.nests())
              .slopes(Scoring.pairs(keying), directions, null, penalty);
      trial = trial.at(trial.variances, spreadOut(tilt(slopes, spread), x.length), trial.family());
    }
  }

  /** On the shared variables. */
  private double[] tilt(Posterior.Slopes slopes, RandomEffects.Spread spread) {
    return Vectors.times(
        spread.dispersion() / (2 * trial.ground.weight()), Vectors.select(slopes.shared(), shared));
  }

  /** On all variables. Along a shift of all classes nothing would hold its rounding back. */
  private double[] spreadOut(double[] tilt, int variables) {
    return design.units().betweenClasses(Vectors.with(new double[variables], shared, tilt));
  }

  @Override
  public double advance(Point point, CoefficientPenalty penalty) {
    double[] x = point.x();
    before = trial.variances;
    boolean restricts = trial.isRestricted();
    if (restricts && fine && (trial.isExact() || directions.isEmpty())) {
      directions = trial.project(x, shared, ACCURACY).whitened(trial.ground.weight());
    }
    double rows = (double) design.data().summary().counted() - directions.size();
    RandomEffects.Spread spread =
        trial.spread(x, point.duality().objective() + penalty.value(x), rows);
    boolean ofTheta = design.spec().estimatesTheta();
    double theta = trial.family().parameter();
    Posterior.Slopes slopes =
        new Posterior(trial.loss(), x, spread.information(), fine ? trial.nests() : Nests.APART)
            .slopes(Scoring.pairs(keying), directions, ofTheta ? neighbours(theta) : null, penalty);
    Scoring scoring =
        new Scoring(
            before,
            slopes.keys(),
            spread.dispersion(),
            trial.family().hasDispersion() ? rows : Double.POSITIVE_INFINITY);
    double[] variances = scoring.packed(before::whitened);
    double[] target = scoring.target(floors);
    double[] tilt = tilt(slopes, spread);
    double nextTheta = 0;
    if (ofTheta) {
      double[] own = Overdispersion.slopes(trial, x);
      own[0] -= slopes.parameter() / 2;
      nextTheta = Math.log(Overdispersion.step(theta, own, design));
    }
    double[] z =
        joined(
            variances,
            Vectors.select(Arrays.copyOf(trial.tilt, x.length), shared),
            ofTheta ? Math.log(theta) : 0);
    double[] f = Vectors.minus(joined(target, tilt, nextTheta), z);
    double reach = reach(slopes);
    double[] move =
        mixing.move(z, f, change -> measured(change, variances.length, scoring::beside, reach));
    double[] next = Vectors.plus(z, move);
    List<DenseMatrix> aimed = scoring.unpacked(target);
    trial =
        trial.at(
            before.from(
                scoring.unpacked(next),
                (g, rank, variance) ->
                    mixing.damping() == 1
                            && isOnFloor(g, SymmetricEigen.valuesOf(aimed.get(g))[rank])
                        ? floors[g]
                        : Vectors.clamp(variance, floors[g], ceilings[g])),
            Vectors.nonzeros(tilt) == 0
                ? new double[0]
                : spreadOut(Arrays.copyOfRange(next, variances.length, next.length - 1), x.length),
            ofTheta
                ? new NegativeBinomial(
                    Math.min(Overdispersion.greatest(design), Math.exp(next[next.length - 1])))
                : trial.family());
    directions = directions.stream().map(this::carried).toList();
    System.arraycopy(
        Vectors.minus(scoring.packed(trial.variances::whitened), variances),
        0,
        move,
        0,
        variances.length);
    double change = Vectors.maxAbs(measured(move, variances.length, scoring::relative, reach));
    if (!fine && change < ROUGH) {
      fine = true;
      if (restricts || !trial.nests().equals(Nests.APART)) {
        mixing.forget();
        return ROUGH;
      }
    }
    return change;
  }

  private static Posterior.Neighbours neighbours(double theta) {
    return new Posterior.Neighbours(
        new NegativeBinomial(theta * Math.exp(DIFFERENCE)),
        new NegativeBinomial(theta * Math.exp(-DIFFERENCE)),
        DIFFERENCE);
  }

  private static double[] joined(double[] variances, double[] tilt, double logTheta) {
    return Vectors.concat(Vectors.concat(variances, tilt), new double[] {logTheta});
  }

  /**
   * How many spreads of η a unit of tilt moves a coefficient that only the least informed key
   * holds.
   */
  private double reach(Posterior.Slopes slopes) {
    double least = design.curvature();
    for (Information key : slopes.keys()) {
      double held = key.freedom(0) / trial.ground.weight();
      least = key.pairs()[0][0] == 0 && held > 0 ? Math.min(least, held) : least;
    }
    return 1 / (least * design.spread());
  }

  private static double[] measured(
      double[] change, int variances, UnaryOperator<double[]> ofVariances, double reach) {
    return joined(
        ofVariances.apply(change),
        Vectors.times(reach, Arrays.copyOfRange(change, variances, change.length - 1)),
        change[change.length - 1]);
  }

  private boolean isOnFloor(int group, double variance) {
    return variance <= (1 + ON_FLOOR) * floors[group];
  }

  @Override
  public double[] carried(double[] x) {
    return trial.variances.carried(x, before, design.units().outputs());
  }

  /** The strengths come first. */
  private double[] packed(double[] strengths) {
    double[] theta =
        design.spec().estimatesTheta() ? new double[] {trial.family().parameter()} : new double[0];
    return Stream.of(strengths, trial.variances.packedAxes(), theta, trial.tilt)
        .reduce(new double[0], Vectors::concat);
  }

  private RandomEffects unpacked(double[] all, DoubleUnaryOperator strength) {
    Variances shape = trial.variances;
    int terms = shape.strengths().length;
    int at = terms + shape.packedAxes().length;
    boolean ofTheta = design.spec().estimatesTheta();
    return trial.at(
        shape.with(
            Vectors.map(Arrays.copyOf(all, terms), strength), Arrays.copyOfRange(all, terms, at)),
        Arrays.copyOfRange(all, at + (ofTheta ? 1 : 0), all.length),
        ofTheta ? new NegativeBinomial(all[at]) : trial.family());
  }

  @Override
  public double[] state() {
    return packed(Vectors.map(trial.variances.strengths(), Math::log));
  }

  @Override
  public void resume(double[] state) {
    trial = unpacked(state, Math::exp);
    mixing.forget();
  }

  @Override
  public double[] found() {
    double[] strengths = trial.variances.strengths().clone();
    for (int g = 0; g < floors.length; g++) {
      int[] terms = keying.groups().get(g).terms();
      for (int k = 0; k < terms.length; k++) {
        strengths[terms[k]] =
            isOnFloor(g, trial.variances.along(g)[k])
                ? Double.POSITIVE_INFINITY
                : strengths[terms[k]];
      }
    }
    return packed(strengths);
  }

  @Override
  public Objective at(double[] found) {
    return unpacked(found, strength -> strength);
  }

  @Override
  public String subject() {
    return "the strengths";
  }
}
