package io.proxark.internal.interior;

import io.proxark.internal.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Nesterov and Todd's W, with Wz = W⁻¹s = λ. Newton's matrix has −H = −W² on the cones' rows. */
final class Scaling {
  /** W = η·[w₀ w₁ᵀ; w₁ I + w₁w₁ᵀ/(1 + w₀)] on one second-order cone, where det w = 1. */
  private record Cone(int from, double eta, double[] w) {
    static Cone of(double[] s, double[] z, int from, int size) {
      double sNorm = Math.sqrt(Cones.determinant(s, from, size));
      double zNorm = Math.sqrt(Cones.determinant(z, from, size));
      double norm = Math.sqrt(2 + 2 * Vectors.dot(s, from, z, from, size) / (sNorm * zNorm));
      double[] w = Vectors.of(size, i -> (s[from + i] / sNorm - z[from + i] / zNorm) / norm);
      w[0] = Math.sqrt(1 + Vectors.dot(w, 1, w, 1, size - 1));
      return new Cone(from, Math.sqrt(sNorm / zNorm), w);
    }

    double[] own(double[] all) {
      return Arrays.copyOfRange(all, from, from + w.length);
    }

    /** W⁻¹s ∘ Wz, of its own rows. */
    double[] product(double[] s, double[] z) {
      double[] a = times(-1, own(s));
      double[] b = times(1, own(z));
      double[] product = Vectors.addTo(Vectors.times(a[0], b), b[0], a);
      product[0] = Vectors.dot(a, b);
      return product;
    }

    /** Wx for the power 1, and W⁻¹x for −1. */
    double[] times(int power, double[] x) {
      double factor = power > 0 ? eta : 1 / eta;
      double tail = Vectors.dot(w, 1, x, 1, w.length - 1);
      double along = power * x[0] + tail / (1 + w[0]);
      double[] y = new double[w.length];
      y[0] = factor * (w[0] * x[0] + power * tail);
      for (int i = 1; i < y.length; i++) {
        y[i] = factor * (x[i] + along * w[i]);
      }
      return y;
    }
  }

  private final double[] s;
  private final double[] z;
  private final int orthant;
  private final List<Cone> cones = new ArrayList<>();

  Scaling(Cones shape, double[] s, double[] z) {
    this.s = s;
    this.z = z;
    this.orthant = shape.orthant();
    int[] starts = shape.starts();
    for (int k = 0; k + 1 < starts.length; k++) {
      cones.add(Cone.of(s, z, starts[k], starts[k + 1] - starts[k]));
    }
  }

  /**
   * Writes −H. A cone's H is η²(I + uuᵀ − vvᵀ), with u and v along its eigenvectors (1, ±w₁/‖w₁‖).
   * It stays sparse with two more nodes whose columns are ηu and ηv, and no row gets a tiny pivot.
   *
   * @param first the node of the first row; the cones' own nodes follow the last
   * @param at where the pairs (ηu_i, ηv_i) begin among the entries
   */
  void write(double[] diagonal, int first, double[] entries, int at) {
    for (int i = 0; i < orthant; i++) {
      diagonal[first + i] -= s[i] / z[i];
    }
    int node = first + s.length;
    int next = at;
    for (Cone cone : cones) {
      double tail = Math.sqrt(Vectors.dot(cone.w, 1, cone.w, 1, cone.w.length - 1));
      // W's eigenvalues there are ηβ and η/β, and β² − 1 = 2β‖w₁‖.
      double beta = cone.w[0] + tail;
      double u = cone.eta * Math.sqrt(beta * tail);
      double v = cone.eta * Math.sqrt(tail / beta);
      for (int i = 0; i < cone.w.length; i++) {
        double along = Vectors.ratio(cone.w[i], tail);
        diagonal[first + cone.from + i] -= cone.eta * cone.eta;
        entries[next++] = i == 0 ? u : u * along;
        entries[next++] = i == 0 ? v : -v * along;
      }
      diagonal[node++] = 1;
      diagonal[node++] = -1;
    }
  }

  /** z⁻¹, the change of s for each unit of complementarity. */
  double[] inverse() {
    double[] y = new double[z.length];
    for (int i = 0; i < orthant; i++) {
      y[i] = 1 / z[i];
    }
    return withCones(
        y,
        cone -> {
          double[] own =
              Vectors.times(-1 / Cones.determinant(z, cone.from, cone.w.length), cone.own(z));
          own[0] = -own[0];
          return own;
        });
  }

  /** Mehrotra's second-order term, W(λ \ (W⁻¹Δs ∘ WΔz)), where ∘ is the Jordan product. */
  double[] correction(double[] ds, double[] dz) {
    double[] y = new double[z.length];
    for (int i = 0; i < orthant; i++) {
      y[i] = ds[i] * dz[i] / z[i];
    }
    return withCones(y, cone -> quotient(cone, cone.product(ds, dz)));
  }

  /**
   * Gondzio's term for a trial point, which may be outside: the same of how far the eigenvalues of
   * its product are beyond these bounds. A large one counts at most as the upper bound.
   */
  double[] excess(double[] trialS, double[] trialZ, double least, double most) {
    double[] y = new double[z.length];
    for (int i = 0; i < orthant; i++) {
      y[i] = beyond(trialS[i] * trialZ[i], least, most) / z[i];
    }
    return withCones(
        y,
        cone -> {
          double[] p = cone.product(trialS, trialZ);
          double tail = Math.sqrt(Vectors.dot(p, 1, p, 1, p.length - 1));
          double low = beyond(p[0] - tail, least, most);
          double high = beyond(p[0] + tail, least, most);
          double[] off = Vectors.times(Vectors.ratio(high - low, 2 * tail), p);
          off[0] = (low + high) / 2;
          return quotient(cone, off);
        });
  }

  private static double beyond(double value, double least, double most) {
    return value < least ? value - least : value > most ? Math.min(most, value - most) : 0;
  }

  /** W(λ \ d). */
  private double[] quotient(Cone cone, double[] d) {
    double[] lambda = cone.times(1, cone.own(z));
    double head =
        (lambda[0] * d[0] - Vectors.dot(lambda, 1, d, 1, d.length - 1))
            / Cones.determinant(lambda, 0, d.length);
    double[] quotient = Vectors.times(1 / lambda[0], Vectors.plus(d, -head, lambda));
    quotient[0] = head;
    return cone.times(1, quotient);
  }

  private double[] withCones(double[] y, Function<Cone, double[]> part) {
    cones.forEach(cone -> System.arraycopy(part.apply(cone), 0, y, cone.from, cone.w.length));
    return y;
  }
}
