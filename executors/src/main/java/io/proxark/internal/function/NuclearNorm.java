package io.proxark.internal.function;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Svd;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;

/** weight·(the sum of the singular values) of a matrix of rows × columns. */
public record NuclearNorm(int rows, int columns, double weight) implements ConvexFunction {
  public NuclearNorm {
    require(rows > 0 && columns > 0, "the shape must be positive, but is {} x {}", rows, columns);
    Checks.nonNegative("the weight", weight);
  }

  @Override
  public double value(double[] x) {
    return weight * Vectors.sum(Svd.of(new DenseMatrix(rows, columns, x)).values());
  }

  @Override
  public double[] prox(double rho, double[] v) {
    return Svd.of(new DenseMatrix(rows, columns, v)).shrink(weight / rho).values();
  }

  @Override
  public boolean accepts(int length) {
    return length == (long) rows * columns;
  }
}
