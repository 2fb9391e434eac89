package io.proxark.internal.interior;

import io.proxark.internal.linalg.Ldl;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Program;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Newton's equations for one member, at a point of the embedding: v = (x, z, y), the slacks s, and
 * τ.
 *
 * <p>Their matrix is [P + δI, Gᵀ; G, −H − δI] with the border. The δ make each step one of the
 * proximal method of multipliers from the present point, so they change no solution, and dependent
 * rows and free variables need no pivoting.
 */
final class Linearization {
  /** δ. A larger one slows the last steps. A factor is exact to ε/δ, which must stay below δ. */
  static final double PROXIMAL = 1e-7;

  /** Where z and x differ by more than this factor, a loose limit has misled the units. */
  private static final double BALANCED = 1e3;

  /** Gondzio's correctors: a product is pulled back between these multiples of μ. */
  private static final double LEAST_PRODUCT = 0.25;

  private static final double MOST_PRODUCT = 10;

  /** Whole ones overshoot. Few members need any, so many small ones cost little. */
  private static final double CORRECTOR_SHARE = 0.5;

  private static final int MOST_CORRECTORS = 6;

  /**
   * A right side: these multiples of the residual, of s and of the weighted z⁻¹.
   *
   * @param growth θ = Δτ/τ, by which the whole point grows besides
   * @param border the part of the solution that is shared
   */
  record Mix(double residual, double slack, double centring, double growth, double[] border)
      implements Serializable {}

  /** The corrector as the driver expects it, the length that it hopes for, and the μ there. */
  record Forecast(Mix mix, double aim, double mu) implements Serializable {}

  record Direction(double[] v, double[] s) {}

  private final Member member;
  private final Sparsity layout;
  private final double[] v;
  private final double[] s;
  private final double[] z;
  private final double rowProximal;
  private final Scaling scaling;
  private final Ldl.Factor factor;

  private final double[] residual;

  /** D⁻¹L⁻¹g, for g the residual with the other sign where the unknown is a multiplier. */
  private double @Nullable [] signed;

  /** The factor is made unless it is given. */
  private Linearization(
      Member member, double[] v, double[] s, double[] residual, Ldl.@Nullable Factor known) {
    this.member = member;
    this.layout = member.layout();
    this.v = v;
    this.s = s;
    this.z = layout.onCones(v);
    this.scaling = new Scaling(layout.cones(), s, z);
    this.residual = residual;
    double balance = balance(v, layout);
    rowProximal = PROXIMAL / balance;
    factor = known == null ? factor(member, scaling, PROXIMAL * balance, rowProximal) : known;
  }

  /** With the member's {@link Member#residual} at that point. */
  Linearization(Member member, double[] v, double[] s, double[] residual) {
    this(member, v, s, residual, null);
  }

  private static Ldl.Factor factor(
      Member member, Scaling scaling, double ofVariables, double ofRows) {
    Sparsity layout = member.layout();
    double[] diagonal = new double[layout.size()];
    Arrays.fill(diagonal, 0, layout.variables(), ofVariables);
    Arrays.fill(diagonal, layout.variables(), diagonal.length, -ofRows);
    System.arraycopy(member.damping(), 0, diagonal, layout.border(), member.damping().length);
    double[] given = member.entries();
    int more = 2 * (layout.cones().size() - layout.cones().orthant());
    double[] entries = more == 0 ? given : Arrays.copyOf(given, given.length + more);
    scaling.write(diagonal, layout.firstCone(), entries, given.length);
    return layout.ldl().factor(entries, diagonal);
  }

  /** The numbers that {@link #write} keeps. */
  static int storedSize(Sparsity layout) {
    return 2 * layout.size() + layout.ldl().size();
  }

  void write(double[] store, int at) {
    System.arraycopy(residual, 0, store, at, v.length);
    System.arraycopy(signed(), 0, store, at + v.length, v.length);
    factor.write(store, at + 2 * v.length);
  }

  static Linearization read(Member member, double[] v, double[] s, double[] store, int at) {
    int n = v.length;
    Linearization system =
        new Linearization(
            member,
            v,
            s,
            Arrays.copyOfRange(store, at, at + n),
            member.layout().ldl().read(store, at + 2 * n));
    system.signed = Arrays.copyOfRange(store, at + n, at + 2 * n);
    return system;
  }

  /** How far ‖z‖/‖x‖ is beyond that range. The two δ keep their product as they follow it. */
  private static double balance(double[] v, Sparsity layout) {
    double x = Math.sqrt(Vectors.dot(v, 0, v, 0, layout.variables()));
    int n = layout.variables();
    double z = Math.sqrt(Vectors.dot(v, n, v, n, layout.local() - n));
    return x > 0 && z > 0 ? z / x / Vectors.clamp(z / x, 1 / BALANCED, BALANCED) : 1;
  }

  /** Adds its part of the Schur complement, and the reduced residual, s, and g. */
  void addSystem(double[] triangle, double[][] reduced) {
    factor.addComplement(member.at(), triangle);
    double[] g = forwardSigned();
    signed = factor.divide(g);
    reduce(factor.forward(residual.clone()), reduced[0]);
    reduce(factor.forward(layout.fromCones(s)), reduced[1]);
    reduce(g, reduced[2]);
  }

  /** Adds the reduced centring term and correction. */
  void addCorrector(double[] correction, double[][] reduced) {
    reduce(factor.forward(layout.fromCones(centring())), reduced[0]);
    reduce(factor.forward(layout.fromCones(correction)), reduced[1]);
  }

  private double[] signed() {
    if (signed == null) {
      signed = factor.divide(forwardSigned());
    }
    return signed;
  }

  private double[] forwardSigned() {
    double[] g = residual.clone();
    for (int i = layout.variables(), end = layout.agrees() ? layout.local() : g.length;
        i < end;
        i++) {
      g[i] = -g[i];
    }
    return factor.forward(g);
  }

  /** A reduced right side r has the border's part, and last the member's own part of gᵀK⁻¹r. */
  private void reduce(double[] forward, double[] reduced) {
    int[] at = member.at();
    for (int k = layout.ldl().border() - 1, first = layout.border(); k >= 0; k--) {
      reduced[at[k]] += forward[first + k];
    }
    reduced[reduced.length - 1] += Vectors.dot(signed(), forward);
  }

  /**
   * On the central path s∘z is in proportion to a member's worth, so none is solved too roughly.
   */
  private double[] centring() {
    return Vectors.times(member.root() * member.root(), scaling.inverse());
  }

  Direction direction(Mix mix, double @Nullable [] correction) {
    double[] conic = Vectors.times(mix.slack, s);
    if (correction != null) {
      Vectors.addTo(Vectors.addTo(conic, 1, correction), mix.centring, centring());
    }
    double[] right = Vectors.addTo(layout.fromCones(conic), mix.residual, residual);
    double[] dv =
        factor.backward(
            factor.forward(right),
            layout.ldl().border() == 0 ? Program.NOTHING : Vectors.select(mix.border, member.at()));
    double[] ds = slackMove(mix.residual, conic, dv);
    return new Direction(Vectors.addTo(dv, mix.growth, v), Vectors.addTo(ds, mix.growth, s));
  }

  /**
   * Δs = −conic − HΔz. A second-order cone's H would magnify the rounding in Δz, so there it comes
   * from the row's own equation.
   */
  private double[] slackMove(double share, double[] conic, double[] dv) {
    int first = layout.firstCone();
    int orthant = layout.cones().orthant();
    double[] ds = new double[s.length];
    for (int i = 0; i < ds.length; i++) {
      ds[i] =
          i < orthant
              ? -conic[i] - s[i] / z[i] * dv[first + i]
              : share * residual[first + i] + rowProximal * dv[first + i];
    }
    for (int k = layout.curved(); orthant < ds.length && k < layout.own(); k++) {
      int i = layout.rowOf()[k] - first;
      if (i >= orthant) {
        ds[i] -= member.entries()[k] * dv[layout.columnOf()[k]];
      }
    }
    return ds;
  }

  /** Mehrotra's term, and Gondzio's for as long as this member would cut the step short. */
  double[] correction(Direction affine, Forecast next) {
    double mu = next.mu * member.root() * member.root();
    double[] correction = scaling.correction(affine.s, layout.onCones(affine.v));
    double[] best = correction;
    double least = Double.POSITIVE_INFINITY;
    for (int k = 0; ; k++) {
      Direction d = direction(next.mix, correction);
      double reach = reach(d);
      if (reach < least) {
        least = reach;
        best = correction;
      }
      if (k == MOST_CORRECTORS || reach * next.aim <= 1) {
        return best;
      }
      double[] excess =
          scaling.excess(
              Vectors.plus(s, next.aim, d.s),
              Vectors.plus(z, next.aim, layout.onCones(d.v)),
              LEAST_PRODUCT * mu,
              MOST_PRODUCT * mu);
      correction = Vectors.plus(correction, CORRECTOR_SHARE, excess);
    }
  }

  /** ΔsᵀΔz. */
  double curvature(Direction d) {
    return Vectors.dot(d.s, 0, d.v, layout.firstCone(), s.length);
  }

  /** 1 over the longest step that stays in the cones. */
  double reach(Direction d) {
    return Math.max(layout.cones().reach(s, d.s), layout.cones().reach(z, layout.onCones(d.v)));
  }
}
