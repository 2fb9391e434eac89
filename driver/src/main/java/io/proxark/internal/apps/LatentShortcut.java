package io.proxark.internal.apps;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.graph.Component;
import io.proxark.internal.graph.LatentLoss;
import io.proxark.internal.graph.Precision;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.KinkBudget;
import io.proxark.internal.newton.NewtonAlm;
import io.proxark.internal.newton.Schedule;
import io.proxark.internal.newton.SecantBudget;
import io.proxark.internal.newton.Shape;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/**
 * Newton's method on S, with L minimized out. It needs a few steps where L takes up the strong
 * correlations. Where S must, its products multiply, and the splitting is quicker.
 */
final class LatentShortcut implements Shortcut<Graph> {
  /** An iteration of the splitting takes as long as this many products. */
  private static final double ITERATION_COST = 10;

  private static final Shape SHAPE = new Shape(1, 1, false, false, false, false);
  private static final Budget PRODUCTS_ONLY =
      new Budget(0, 0, false, 0, 0, 0, 0, SecantBudget.NONE, KinkBudget.NONE);

  private final Component data;
  private final LatentLoss loss;
  private final CoefficientPenalty penalty;
  private double[] x;
  private boolean stuck;

  /** The start is positive definite. */
  LatentShortcut(Component data, DenseMatrix start) {
    this.data = data;
    this.loss = new LatentLoss(data);
    this.penalty = loss.penalty();
    this.x = loss.pack(start);
  }

  @Override
  public String method() {
    return NewtonAlm.NAME;
  }

  /**
   * Each step starts afresh and tries its whole length, since the line search errs on the short
   * side.
   */
  @Override
  public Candidate<Supplier<Graph>> step() {
    NewtonAlm newton =
        new NewtonAlm(
            new NewtonAlm.Problem(loss, SHAPE, PRODUCTS_ONLY, new Schedule(SHAPE), 0), penalty, x);
    newton.step(0, false);
    stuck = Arrays.equals(x, newton.point().x());
    x = newton.point().x();
    Precision here = here();
    Graph graph = new Graph(List.of(data), List.of(new Parts(here.sparse(), here.lowRank())));
    return new Candidate<>(
        () -> graph,
        Graph.certificate(
            data.objective(here.matrix(), here.sparse(), here.lowRank()),
            data.bound(data.snapped(data.covariance().plus(-1, here.inverse()), here.sparse())),
            data.order()));
  }

  private Precision here() {
    return loss.at(x).orElseThrow();
  }

  @Override
  public double work() {
    return stuck ? Double.POSITIVE_INFINITY : loss.work() / ITERATION_COST;
  }

  @Override
  public Model.Statement<Graph> rest() {
    Precision here = here();
    return new GraphBlocks(List.of(data), false)
        .from(
            here.matrix().values(),
            here.sparse().values(),
            here.lowRank().values(),
            data.multiplierOf(here.inverse()).values(),
            1);
  }

  /** X, S and L. */
  @Override
  public int blocks() {
    return 3;
  }

  @Override
  public double[] point() {
    return x;
  }

  @Override
  public void moveTo(double[] point) {
    x = point;
  }
}
