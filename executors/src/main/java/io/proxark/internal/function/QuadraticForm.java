package io.proxark.internal.function;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.spi.ConvexFunction;

/** f(x) = xᵀPx/2 + qᵀx + c, which a block minimizes with one factorization. */
public interface QuadraticForm extends ConvexFunction {
  /** P, for that many variables. */
  DenseMatrix hessian(int length);

  /** Px + q. */
  double[] gradient(double[] x);
}
