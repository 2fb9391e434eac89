package io.proxark.internal.splitting;

import io.proxark.internal.block.Block;
import io.proxark.internal.round.Round;

/** Blocks that a method treats alike, and that answer in parallel. Often just one. */
public abstract sealed class Part permits ExecutorPart, DriverPart, StackedPart {
  private final Space space;
  private final double accuracy;
  private Vec latest = Vec.ZERO;

  Part(Space space, double accuracy) {
    this.space = space;
    this.accuracy = accuracy;
  }

  /** Where the part's x_i and u_i live. */
  public Space space() {
    return space;
  }

  /** How many of the method's K blocks this is. */
  public abstract int count();

  /** Σ u_i over the part: its share of the constraint. */
  public abstract Vec total(Vec u);

  /** A_iᵀ y, for each block. */
  public abstract Vec adjoint(Vec y);

  /** The sum of the answers to a task, which hold about that many numbers. */
  public abstract Vec ask(Round.Task<? super Block, double[]> task, long answerSize);

  /** The merged answers to a task that changes nothing, in a round of its own. */
  public abstract <R> R read(
      String name, long answerSize, Round.Task<Block, R> task, Round.Merge<R> merge);

  abstract Minimizer run(
      double rho, Vec target, double delta, Vec centre, Vec start, double innerAccuracy);

  /** argmin f_i(x) + ρ/2 ‖A_i x − v‖². */
  public Minimizer solve(double rho, Vec v) {
    return minimize(rho, v, 0, Vec.ZERO);
  }

  /** argmin f_i(x) + ρ/2 ‖x − v‖². */
  public Minimizer prox(double rho, Vec v) {
    return minimize(0, Vec.ZERO, rho, v);
  }

  /** argmin f_i(x) + ρ/2 ‖A_i x − target‖² + δ/2 ‖x − centre‖². */
  public Minimizer minimize(double rho, Vec target, double delta, Vec centre) {
    Minimizer answer = run(rho, target, delta, centre, latest, accuracy);
    latest = answer.x();
    return answer;
  }

  /** A u with the same total that is held on the driver, for methods that need only the total. */
  public Vec pooled(Vec u) {
    return total(u).times(1.0 / count());
  }

  /** The last x̃, from which inner solvers start. */
  public Vec latest() {
    return latest;
  }

  public void startFrom(Vec x) {
    latest = x;
  }

  /** weight·Σ‖v_i‖², as a term of a method's norm. */
  public Square square(double weight, Vec vector) {
    return new Square(weight, space, vector);
  }
}
