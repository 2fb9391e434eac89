package io.proxark.internal.splitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * A method's state: for each part x_i and u_i = A_i x_i, and the multiplier λ. What a method does
 * not use is zero, which costs nothing.
 */
public record Iterate(List<Vec> x, List<Vec> u, Vec multiplier) {
  /** The state of a method that sees only the images u_i. */
  public static Iterate ofImages(List<Vec> u, Vec multiplier) {
    return new Iterate(Collections.nCopies(u.size(), Vec.ZERO), u, multiplier);
  }

  public Vec x(int part) {
    return x.get(part);
  }

  public Vec u(int part) {
    return u.get(part);
  }

  /** this + factor·other. */
  public Iterate plus(double factor, Iterate other) {
    return new Iterate(
        combine(x, factor, other.x),
        combine(u, factor, other.u),
        multiplier.plus(factor, other.multiplier));
  }

  public Iterate minus(Iterate other) {
    return plus(-1, other);
  }

  /** The relaxation w + γ(w̃ − w). */
  public Iterate toward(Iterate predictor, double gamma) {
    return plus(gamma, predictor.minus(this));
  }

  public Iterate withMultiplier(Vec replacement) {
    return new Iterate(x, u, replacement);
  }

  public List<Vec> vectors() {
    List<Vec> all = new ArrayList<>(x);
    all.addAll(u);
    all.add(multiplier);
    return all;
  }

  private static List<Vec> combine(List<Vec> a, double factor, List<Vec> b) {
    Vec[] sum = new Vec[a.size()];
    Arrays.setAll(sum, i -> a.get(i).plus(factor, b.get(i)));
    return Arrays.asList(sum);
  }
}
