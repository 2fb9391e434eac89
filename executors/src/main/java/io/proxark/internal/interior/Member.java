package io.proxark.internal.interior;

import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Program;
import java.io.Serializable;
import java.util.Arrays;

/**
 * One block in its own {@link Units}.
 *
 * @param right (−q, h), by node
 * @param at the shared unknown of each node of the border
 * @param damping the border's diagonal; none unless the member is {@link #damped}
 * @param leastLimit the least that is not 0, and at most the typical one; {@code leastCost}
 *     likewise
 */
public record Member(
    Sparsity layout,
    double[] entries,
    double[] right,
    double constant,
    double[] scales,
    double root,
    double stretch,
    double leastLimit,
    double leastCost,
    int[] at,
    double[] damping)
    implements Serializable {
  /** Data below this share of the typical size may be noise, and sets no standard. */
  private static final double NOISE = 1e-2;

  /** Row i of A adds to the shared constraint at[i], or agrees with that shared variable. */
  public static Member of(Sparsity layout, ConeProgram program, SparseMatrix a, int[] at) {
    return of(layout, program, a, at, Units.Hint.NONE);
  }

  /** The same, knowing the sizes of the limits on the sums, or 0. */
  public static Member of(
      Sparsity layout, ConeProgram program, SparseMatrix a, int[] at, double[] limits) {
    return of(layout, program, a, at, new Units.Hint(0, 0, Vectors.select(limits, at)));
  }

  static Member of(
      Sparsity layout, ConeProgram program, SparseMatrix a, int[] at, Units.Hint hint) {
    return scaled(
        layout, layout.entries(program, a), layout.right(program), program.constant(), at, hint);
  }

  /** It overwrites the data. */
  private static Member scaled(
      Sparsity layout,
      double[] entries,
      double[] right,
      double constant,
      int[] at,
      Units.Hint hint) {
    Units units = Units.of(layout, entries, right, hint);
    double[] d = units.scales();
    for (int k = 0; k < entries.length; k++) {
      entries[k] *= (k < layout.own() ? d[layout.rowOf()[k]] : 1) * d[layout.columnOf()[k]];
    }
    for (int i = 0; i < d.length; i++) {
      right[i] *= d[i];
    }
    return new Member(
        layout,
        entries,
        right,
        constant,
        d,
        units.root(),
        units.stretch(),
        least(right, layout.variables(), d.length, units.root()),
        least(right, 0, layout.variables(), units.root()),
        at,
        Program.NOTHING);
  }

  private Member with(double[] newEntries, double[] newRight, double[] diagonal) {
    return new Member(
        layout,
        newEntries,
        newRight,
        constant,
        scales,
        root,
        stretch,
        leastLimit,
        leastCost,
        new int[at.length],
        diagonal);
  }

  /** For each node of the border, the length σ of its row B. The member's part of the sum is Bv. */
  double[] borderNorms() {
    double[] norms = new double[at.length];
    for (int k = layout.own(), first = layout.border(); k < entries.length; k++) {
      norms[layout.rowOf()[k] - first] += entries[k] * entries[k];
    }
    return Vectors.map(norms, Math::sqrt);
  }

  /**
   * Alone, with the term ρ/2 ‖Bv/σ − target‖² in place of the others. Where blocks agree, that is a
   * term of the dual. The border then holds the member's own idea of the shared unknowns.
   */
  Member damped(double rho, double[] target, double[] norms) {
    double[] pulled = right.clone();
    double[] diagonal = new double[at.length];
    for (int k = 0, first = layout.border(); k < diagonal.length; k++) {
      pulled[first + k] = norms[k] * target[k];
      diagonal[k] = (layout.agrees() ? 1 : -1) * (norms[k] > 0 ? norms[k] * norms[k] / rho : 1);
    }
    return with(entries, pulled, diagonal);
  }

  /** Alone, with the shared unknowns held at y. */
  Member heldAt(double[] y) {
    double[] priced = right.clone();
    for (int k = layout.own(), first = layout.border(); k < entries.length; k++) {
      priced[layout.columnOf()[k]] -= entries[k] * y[at[layout.rowOf()[k] - first]];
    }
    double[] own = entries.clone();
    Arrays.fill(own, layout.own(), own.length, 0);
    return with(own, priced, damping);
  }

  /** τ(−q, h) − [P Gᵀ; G 0]v − (0, s), with the border. */
  double[] residual(double[] v, double[] s, double tau) {
    int[] rowOf = layout.rowOf();
    int[] columnOf = layout.columnOf();
    double[] residual = Vectors.times(tau, right);
    for (int k = 0; k < entries.length; k++) {
      residual[rowOf[k]] -= entries[k] * v[columnOf[k]];
      if (rowOf[k] != columnOf[k]) {
        residual[columnOf[k]] -= entries[k] * v[rowOf[k]];
      }
    }
    for (int i = 0, first = layout.firstCone(); i < s.length; i++) {
      residual[first + i] -= s[i];
    }
    for (int k = 0, first = layout.border(); k < damping.length; k++) {
      residual[first + k] -= damping[k] * v[first + k];
    }
    return residual;
  }

  private static double least(double[] right, int from, int to, double root) {
    double least = Double.POSITIVE_INFINITY;
    for (int i = from; i < to; i++) {
      least = right[i] == 0 ? least : Math.min(least, Math.abs(right[i]));
    }
    return Double.isFinite(least) ? Math.min(least, root) : NOISE * root;
  }

  /** The size against which a row without a limit, or a variable without a cost, is measured. */
  double floor(boolean ofVariable) {
    return Math.max(NOISE * root, ofVariable ? leastCost : leastLimit);
  }

  /** Only its constraints; unless it stays coupled, only its own, with the one shared unknown 0. */
  public Member withoutCosts(boolean coupled) {
    int ownEquations = layout.firstCone() - (layout.agrees() ? layout.shared() : 0);
    double[] kept = entries.clone();
    for (int k = 0; k < kept.length; k++) {
      int i = layout.rowOf()[k];
      boolean couples = k >= layout.own() || (i >= ownEquations && i < layout.firstCone());
      kept[k] = k < layout.curved() || (couples && !coupled) ? 0 : kept[k];
    }
    double[] limits = right.clone();
    Arrays.fill(limits, 0, layout.variables(), 0);
    return scaled(
        layout, kept, limits, 0, coupled ? at : new int[at.length], new Units.Hint(0, root));
  }

  /** x in the user's units, from a point of the embedding. */
  double[] solution(double[] v, double tau) {
    return Vectors.of(layout.variables(), j -> v[j] * scales[j] / tau);
  }

  /** The rows' multipliers z likewise. An inequality whose slack is the larger gets exactly 0. */
  double[] multipliers(double[] v, double[] s, double tau) {
    int n = layout.variables();
    return Vectors.of(
        layout.local() - n,
        row -> {
          int i = row - layout.equations();
          boolean slack = i >= 0 && i < layout.cones().orthant() && s[i] > v[n + row];
          return slack ? 0 : v[n + row] * scales[n + row] / tau;
        });
  }
}
