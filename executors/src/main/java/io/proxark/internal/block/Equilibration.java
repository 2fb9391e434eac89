package io.proxark.internal.block;

import io.proxark.internal.function.Separable;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;

/**
 * Scales for D·A·E. Given the row scales D, a block finds its own E, so blocks need no state.
 * Scales are powers of two, so that going to the scaled problem and back is exact.
 *
 * @param rowScales D
 * @param scalesColumns false to leave E = I, as for methods that see only A_i x_i
 */
public record Equilibration(double[] rowScales, boolean scalesColumns) implements Serializable {
  /** The power of two nearest to 1/√squares; 1 for an empty row or column. */
  public static double scaleFor(double squares) {
    return squares > 0 ? Math.scalb(1.0, (int) Math.round(-Math.log(squares) / Math.log(4))) : 1;
  }

  /** E, which gives the columns of D·A about unit length. The matrix must be readable. */
  double[] columnScales(UserBlock block) {
    Matrix matrix = (Matrix) block.operator();
    double[] squares = new double[matrix.columns()];
    if (scalesColumns) {
      matrix.addSquares(Vectors.times(rowScales, rowScales), squares, 0);
    }
    return block.function() instanceof Separable
        ? Vectors.map(squares, Equilibration::scaleFor)
        : Vectors.filled(squares.length, scaleFor(Vectors.sum(squares) / squares.length));
  }

  /** The block's part of the squared lengths of the rows of A·E. */
  public double[] rowSquares(UserBlock block) {
    double[] columnScales = columnScales(block);
    double[] squares = new double[rowScales.length];
    ((Matrix) block.operator())
        .forEach((i, j, value) -> squares[i] += Math.pow(value * columnScales[j], 2));
    return squares;
  }
}
