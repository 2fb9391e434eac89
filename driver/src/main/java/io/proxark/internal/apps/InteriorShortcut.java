package io.proxark.internal.apps;

import io.proxark.control.Options;
import io.proxark.internal.interior.Alone;
import io.proxark.internal.interior.Limits;
import io.proxark.internal.interior.ProgramBuilder;
import io.proxark.internal.interior.Sparsity;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.solve.InteriorRun;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Interior steps on a whole linear program, with a sparse factor on the driver. Where they find a
 * ray or lose their digits, the splitting takes over.
 */
final class InteriorShortcut implements Shortcut<LpModel.Solution> {
  /** The products of one factor: about a second. Beyond that the splitting's rounds cost less. */
  private static final double MOST_WORK = 1e9;

  private final LpModel model;
  private final Supplier<Model.Statement<LpModel.Solution>> rest;
  private final int blocks;
  private final Limits limits;
  private final Alone run;
  private int steps;

  private InteriorShortcut(LpModel model, Options options, int blocks, Limits limits, Alone run) {
    this.model = model;
    this.rest = () -> model.state(options, blocks);
    this.blocks = blocks;
    this.limits = limits;
    this.run = run;
  }

  /** None if the factor would cost too much. */
  static Optional<Shortcut<LpModel.Solution>> of(LpModel model, Options options, int blocks) {
    LinearProgram lp = model.program();
    ProgramBuilder program = new ProgramBuilder();
    double[] costs = model.costs();
    int[] x = program.variables(costs.length);
    Arrays.stream(x).forEach(j -> program.cost(j, costs[j], 0));
    program.rows(DiagonalMatrix.identity(x.length, 1), x, lp.lower(), lp.upper());
    program.rows(lp.matrix(), x, lp.rowLower(), lp.rowUpper());
    return Alone.of(program.build(), new Sparsity.Cache(MOST_WORK))
        .map(run -> new InteriorShortcut(model, options, blocks, program.limits(), run));
  }

  @Override
  public String method() {
    return InteriorRun.NAME;
  }

  /** A variable whose bound has a price is put on that bound, and that point is certified. */
  @Override
  public Candidate<Supplier<LpModel.Solution>> step() {
    steps = run.step() ? steps + 1 : Alone.MOST_STEPS;
    LinearProgram lp = model.program();
    double[] inside = run.x();
    double[] prices = limits.prices(run.multipliers());
    double[] x =
        Vectors.of(
            inside.length,
            j ->
                prices[j] == 0
                    ? Vectors.clamp(inside[j], lp.lower()[j], lp.upper()[j])
                    : prices[j] > 0 ? lp.lower()[j] : lp.upper()[j]);
    Candidate<LpModel.Solution> read =
        model.read(x, Arrays.copyOfRange(prices, x.length, prices.length));
    return new Candidate<>(read::solution, read.certificate());
  }

  @Override
  public double work() {
    return steps < Alone.MOST_STEPS ? 0 : Double.POSITIVE_INFINITY;
  }

  @Override
  public Model.Statement<LpModel.Solution> rest() {
    return rest.get();
  }

  @Override
  public int blocks() {
    return blocks;
  }

  @Override
  public double[] point() {
    return run.point();
  }

  @Override
  public void moveTo(double[] point) {
    run.moveTo(point);
  }
}
