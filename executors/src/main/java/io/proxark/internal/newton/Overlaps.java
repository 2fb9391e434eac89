package io.proxark.internal.newton;

/** The inner products K between some terms' derivatives: the Hessian of their dual. */
public interface Overlaps {
  /** Positive. */
  double[] diagonal();

  double[] apply(double[] u);

  /** Of these terms, which are ascending. */
  Overlaps restrict(int[] terms);

  /** They are on the formed matrix, if so many sweeps would repay forming it. */
  Moves moves(double sweeps);

  /** Two vectors z and u, which grow from zero one entry at a time. Their products may be rough. */
  interface Moves {
    /** Entry i of K(z + share·u). */
    double slope(int i, double share);

    void move(int i, double ofZ, double ofU);
  }
}
