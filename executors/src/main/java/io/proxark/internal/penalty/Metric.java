package io.proxark.internal.penalty;

import io.proxark.internal.linalg.DenseMatrix;
import java.util.function.UnaryOperator;

/** A positive definite matrix H: the curvature of a quadratic model. */
public sealed interface Metric {
  double[] diagonal();

  double[] apply(double[] v);

  /** H with its entries at hand. */
  record Dense(DenseMatrix matrix) implements Metric {
    @Override
    public double[] diagonal() {
      return matrix.diagonal();
    }

    @Override
    public double[] apply(double[] v) {
      return matrix.apply(v);
    }
  }

  /** H known by its products, for when it is too large to form. The diagonal may be rough. */
  record Products(double[] diagonal, UnaryOperator<double[]> product) implements Metric {
    @Override
    public double[] apply(double[] v) {
      return product.apply(v);
    }
  }
}
