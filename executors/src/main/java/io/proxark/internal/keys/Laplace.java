package io.proxark.internal.keys;

import io.proxark.internal.data.Examples;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.BlockDiagonal;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.ActiveSet;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.rows.Standardization;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * The derivative of Laplace's criterion in each log L_t, at a minimizer x: Σ D u²/dispersion −
 * freedom − drift.
 *
 * @param squares by term, Σ D u² over its levels
 * @param freedom by term, the degrees of freedom that its levels take
 * @param drift by term, what log det(I + D⁻¹ZᵀWZ) loses since W moves with the minimizer
 */
public record Laplace(double[] squares, double[] freedom, double[] drift) {
  /** The drift is a small part of the whole, so its Newton system is solved only this exactly. */
  private static final double ACCURACY = 1e-3;

  /**
   * In two rounds; and unless W is steady, those of one Newton system.
   *
   * @param term the loss of the setup
   * @param penalty with the ridge of the held levels
   * @param information what W has for every row, in place of a curvature that jumps; else NaN
   * @param exact whether the held levels are few enough for one matrix; if not, each is taken by
   *     itself
   */
  public static Laplace at(
      Rounds<Examples> rows,
      KeyedLoss.Setup setup,
      SmoothTerm term,
      CoefficientPenalty penalty,
      double[] x,
      double information,
      boolean exact,
      Budget budget) {
    Layout layout = setup.layout();
    Standardization units = setup.loss().units();
    Owned.Question question = setup.at(x, information);
    int outputs = units.outputs();
    int[] terms = layout.termsOfColumns();
    int[] variables = layout.variables(outputs);
    double[] ridges =
        Vectors.of(
            variables.length, slot -> setup.weight() * setup.strengths()[terms[slot / outputs]]);
    BlockDiagonal shape = layout.matrix(outputs, exact);
    double[] inverse =
        variables.length == 0
            ? Program.NOTHING
            : shape
                .with(
                    KeyedLoss.sum(
                        rows,
                        question,
                        "Hessian of the levels",
                        shape.values().length,
                        (owned, memory) -> new Complement(owned).onLevels(exact)))
                .inverse(ridges)
                .values();
    int own = layout.terms()[layout.own()];
    double[] sums =
        KeyedLoss.sum(
            rows,
            question,
            "degrees of freedom",
            question.isSteady() ? 0 : (own + 1L) * x.length,
            (owned, memory) ->
                new Leverage(owned, layout.matrix(outputs, exact).with(inverse)).sums());

    int count = layout.firstTerm(layout.keys());
    Laplace found = new Laplace(new double[count], new double[count], new double[count]);
    IntFunction<double[]> left =
        k -> Arrays.copyOfRange(sums, 3 * own + k * x.length, 3 * own + (k + 1) * x.length);
    double[] adjoint =
        question.isSteady()
            ? new double[x.length]
            : ActiveSet.solve(
                term,
                penalty,
                x,
                units.gradient(1 / setup.weight(), left.apply(0)),
                budget.largestHessian(),
                ACCURACY);
    for (int t = 0, at = layout.firstTerm(layout.own()); t < own; t++, at++) {
      found.squares[at] = sums[t];
      found.freedom[at] = sums[own + t];
      found.drift[at] =
          question.isSteady()
              ? 0
              : sums[2 * own + t] + Vectors.dot(units.gradient(1, left.apply(t + 1)), adjoint);
    }
    BlockDiagonal covariance = shape.with(inverse);
    for (int slot = 0; slot < variables.length; slot++) {
      int v = variables[slot];
      double force = setup.weight() * penalty.l2()[v] * x[v];
      found.squares[terms[slot / outputs]] += force * x[v];
      found.freedom[terms[slot / outputs]] += 1 - ridges[slot] * covariance.get(slot, slot);
      found.drift[terms[slot / outputs]] += force * adjoint[v];
    }
    return found;
  }
}
