package io.proxark.internal.block;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.function.Separable;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.LinearOperator;
import java.io.Serializable;
import java.util.Random;

/**
 * What the choice of a method depends on, over all blocks.
 *
 * @param exact whether every block's "solve" has a closed form
 * @param readable whether the entries of every matrix can be read
 * @param scalable whether rows can be scaled without losing a closed form
 * @param separable whether every function is a sum over its coordinates
 * @param polyhedral whether every function is piecewise linear, and knows its pieces
 * @param programs whether some block is a program or a sum
 * @param warm whether some block has a starting point
 * @param gain the least factor by which a block's matrix stretches a random vector
 * @param touching for each constraint, the number of blocks that it may involve
 */
public record Survey(
    long variables,
    boolean exact,
    boolean readable,
    boolean scalable,
    boolean separable,
    boolean polyhedral,
    boolean programs,
    boolean warm,
    double gain,
    double[] touching)
    implements Serializable {

  public static Survey of(UserBlock block, int number, int constraints) {
    LinearOperator operator = block.operator();
    require(
        operator.rows() == constraints,
        "blocks[{}]: A has {} rows, but the problem has {} constraints",
        number,
        operator.rows(),
        constraints);
    boolean readable = operator instanceof Matrix;
    double[] touching = Vectors.filled(constraints, readable ? 0 : 1);
    if (operator instanceof Matrix matrix) {
      matrix.forEach((i, j, value) -> touching[i] = value != 0 ? 1 : touching[i]);
    }
    boolean tied =
        block.function() instanceof OwnSolver
            || (operator instanceof DiagonalMatrix && !(block.function() instanceof Separable));
    boolean exact = new FunctionBlock(block.function(), operator).solvesExactly();
    return new Survey(
        operator.columns(),
        exact,
        readable,
        readable && !tied,
        block.function() instanceof Separable,
        Sensitivity.isCheapFor(block.function()),
        block.function() instanceof OwnSolver own && own.isProgram(),
        block.start() != null,
        probe(operator, number),
        touching);
  }

  /**
   * Returns the gain. A wrong adjoint would falsify every certificate, so ⟨Ax, y⟩ = ⟨x, Aᵀy⟩ is
   * tried too.
   */
  private static double probe(LinearOperator operator, int number) {
    Random random = new Random(number);
    double[] x = Vectors.of(operator.columns(), j -> random.nextGaussian());
    double[] y = Vectors.of(operator.rows(), i -> random.nextGaussian());
    double[] forward = operator.apply(x);
    double[] backward = operator.adjoint(y);
    require(
        forward.length == y.length
            && backward.length == x.length
            && Math.abs(Vectors.dot(forward, y) - Vectors.dot(x, backward))
                <= 1e-8 * Vectors.norm(forward) * Vectors.norm(y),
        "blocks[{}]: the operator's adjoint is not the transpose of its apply, or its sizes are"
            + " wrong",
        number);
    double gain = Vectors.norm(forward) / Vectors.norm(x);
    return gain > 0 ? gain : Double.POSITIVE_INFINITY;
  }

  public Survey merge(Survey later) {
    return new Survey(
        variables + later.variables,
        exact && later.exact,
        readable && later.readable,
        scalable && later.scalable,
        separable && later.separable,
        polyhedral && later.polyhedral,
        programs || later.programs,
        warm || later.warm,
        Math.min(gain, later.gain),
        Vectors.plus(touching, later.touching));
  }
}
