package io.proxark.internal.block;

import io.proxark.internal.function.Separable;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.ScaledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Operand;
import io.proxark.spi.LinearOperator;
import org.jspecify.annotations.Nullable;

/**
 * A user's block as the method sees it, x = E·x' and A' = D·A·E, with the way back: whatever is
 * reported or certified is in the user's units.
 */
public record ScaledBlock(
    UserBlock original, FunctionBlock scaled, double @Nullable [] columnScales) implements Block {
  public static ScaledBlock of(UserBlock block, @Nullable Equilibration scaling, Memory memory) {
    if (scaling == null) {
      return new ScaledBlock(block, new FunctionBlock(block.function(), block.operator()), null);
    }
    double[] scales = scaling.columnScales(block, memory);
    return new ScaledBlock(
        block,
        new FunctionBlock(
            scaling.scalesColumns() ? Rescaled.of(block.function(), scales) : block.function(),
            ScaledMatrix.of(scaling.rowScales(), (Matrix) block.operator(), scales)),
        scales);
  }

  @Override
  public LinearOperator operator() {
    return scaled.operator();
  }

  @Override
  public Answer minimize(Subproblem subproblem, Memory memory) {
    return scaled.minimize(subproblem, memory);
  }

  /** The user's starting point, scaled. */
  public double[] start() {
    return original.start() == null ? new double[operator().columns()] : divide(original.start());
  }

  /** A scaled point in the user's units. */
  public double[] point(Operand x, Memory memory) {
    double[] values = x.evaluate(memory, operator().columns());
    return columnScales == null ? values : Vectors.times(columnScales, values);
  }

  /** The same for an answer of the block, which rounding must not push out of its bounds. */
  public double[] solution(Operand x, Memory memory) {
    return original.function() instanceof Separable terms
        ? terms.nearestInDomain(point(x, memory))
        : point(x, memory);
  }

  /** The squared length of the scaled function's typical slopes, as far as it tells them. */
  public double squaredSlopes() {
    return original.function() instanceof Separable terms
        ? Vectors.sum(
            Vectors.of(
                operator().columns(),
                j ->
                    Math.pow(terms.slopeSize(j) * (columnScales == null ? 1 : columnScales[j]), 2)))
        : 0;
  }

  /** A scaled subgradient in the user's units. */
  public double[] subgradient(Operand s, Memory memory) {
    return divide(s.evaluate(memory, operator().columns()));
  }

  private double[] divide(double[] values) {
    return columnScales == null ? values : Vectors.over(values, columnScales);
  }
}
