package io.proxark.internal.function;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.ConjugateGradient;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Transposed;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.LinearOperator;

/** ‖Cx − d‖²/2. */
public final class LeastSquares implements QuadraticForm {
  private static final long serialVersionUID = 1L;
  private static final int LARGEST_FACTORED = 4000;

  private final LinearOperator matrix;
  private final double[] target;
  private final ShiftedFactor factor = new ShiftedFactor();

  public LeastSquares(LinearOperator matrix, double[] target) {
    require(
        matrix.rows() == target.length,
        "the matrix has {} rows, but the target has {} entries",
        matrix.rows(),
        target.length);
    this.matrix = matrix;
    this.target = Checks.finite("the target", target);
  }

  @Override
  public double value(double[] x) {
    return Math.pow(Vectors.distance(matrix.apply(x), target), 2) / 2;
  }

  /** v − (CᵀC + ρI)⁻¹Cᵀr = v − Cᵀ(CCᵀ + ρI)⁻¹r with r = Cv − d, whichever system is smaller. */
  @Override
  public double[] prox(double rho, double[] v) {
    double[] residual = Vectors.minus(matrix.apply(v), target);
    boolean wide = matrix.rows() < matrix.columns();
    return Vectors.minus(
        v,
        wide
            ? matrix.adjoint(solve(new Transposed(matrix), rho, residual))
            : solve(matrix, rho, matrix.adjoint(residual)));
  }

  private double[] solve(LinearOperator tall, double rho, double[] b) {
    if (b.length <= LARGEST_FACTORED) {
      return factor.of(() -> Gram.ofColumns(tall), rho).solve(b);
    }
    return ConjugateGradient.solve(
        x -> Vectors.addTo(tall.adjoint(tall.apply(x)), rho, x),
        Vectors.filled(b.length, 1),
        b,
        1e-13,
        10 * b.length);
  }

  @Override
  public DenseMatrix hessian(int length) {
    return Gram.ofColumns(matrix);
  }

  @Override
  public double[] gradient(double[] x) {
    return matrix.adjoint(Vectors.minus(matrix.apply(x), target));
  }

  @Override
  public boolean accepts(int length) {
    return length == matrix.columns();
  }
}
