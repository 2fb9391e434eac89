package io.proxark.internal.linalg;

import io.proxark.spi.LinearOperator;
import java.util.Arrays;

/** Puts a vector into a longer one, from an offset on. AᵀA = I. */
public record Embedding(int rows, int offset, int columns) implements LinearOperator {
  @Override
  public double[] apply(double[] x) {
    double[] longer = new double[rows];
    System.arraycopy(x, 0, longer, offset, columns);
    return longer;
  }

  @Override
  public double[] adjoint(double[] y) {
    return Arrays.copyOfRange(y, offset, offset + columns);
  }
}
