package io.proxark.internal.penalty;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.Optional;
import java.util.function.Supplier;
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

  /**
   * H known by its products, for when it is too large to form. The diagonal may be rough.
   *
   * @param sweeps gives a fresh sweep, if by then single variables can be moved cheaply
   */
  record Products(
      double[] diagonal, UnaryOperator<double[]> product, Supplier<Optional<Sweep>> sweeps)
      implements Metric {
    public Products(double[] diagonal, UnaryOperator<double[]> product) {
      this(diagonal, product, Optional::empty);
    }

    /** H + shift·I. */
    public Products shifted(double shift) {
      return new Products(
          Vectors.map(diagonal, h -> h + shift),
          v -> Vectors.addTo(product.apply(v), shift, v),
          () -> sweeps.get().map(sweep -> sweep.shifted(shift, diagonal.length)));
    }

    @Override
    public double[] apply(double[] v) {
      return product.apply(v);
    }
  }
}
