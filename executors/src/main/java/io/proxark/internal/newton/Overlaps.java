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

  /**
   * The product K y, which may be rough, while y moves from zero. It has a lead v, also from zero.
   */
  interface Moves {
    /** Entry i of K y. */
    double slope(int i);

    /** y_i ← y_i + step. */
    void move(int i, double step);

    /** Adds gain times the moves since the last call to v, and then hands that share of v to y. */
    void coast(double gain, double share);
  }
}
