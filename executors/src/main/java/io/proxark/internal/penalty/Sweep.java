package io.proxark.internal.penalty;

/** H·d, entry by entry, for a move d that grows one variable at a time from zero. */
public interface Sweep {
  /** (H d)_j. */
  double slope(int j);

  /** d_j ← d_j + step. */
  void move(int j, double step);

  /** The same for H + shift·I. */
  default Sweep shifted(double shift, int order) {
    double[] moves = new double[order];
    Sweep plain = this;
    return new Sweep() {
      @Override
      public double slope(int j) {
        return plain.slope(j) + shift * moves[j];
      }

      @Override
      public void move(int j, double step) {
        plain.move(j, step);
        moves[j] += step;
      }
    };
  }
}
