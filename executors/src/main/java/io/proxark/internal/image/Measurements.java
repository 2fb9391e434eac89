package io.proxark.internal.image;

import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.LinearOperator;

/**
 * x ↦ (∂₁x, ∂₂x, gain·Kx), with periodic forward differences. With a gain of 0 the last part is
 * left out.
 */
public record Measurements(Blur blur, double gain) implements LinearOperator {
  @Override
  public int rows() {
    return (gain == 0 ? 2 : 3) * columns();
  }

  @Override
  public int columns() {
    return blur.grid().size();
  }

  private interface Neighbours {
    void visit(int pixel, int right, int below);
  }

  private void forEachPixel(Neighbours visitor) {
    Grid grid = blur.grid();
    for (int row = 0; row < grid.channels() * grid.height(); row++) {
      int start = row * grid.width();
      int next =
          (row + 1) % grid.height() == 0
              ? start + grid.width() - grid.pixels()
              : start + grid.width();
      for (int j = 0; j < grid.width(); j++) {
        visitor.visit(start + j, j + 1 < grid.width() ? start + j + 1 : start, next + j);
      }
    }
  }

  @Override
  public double[] apply(double[] x) {
    int n = x.length;
    double[] y = new double[rows()];
    forEachPixel(
        (pixel, right, below) -> {
          y[pixel] = x[right] - x[pixel];
          y[n + pixel] = x[below] - x[pixel];
        });
    if (gain != 0) {
      System.arraycopy(Vectors.times(gain, blur.apply(x, 0, false)), 0, y, 2 * n, n);
    }
    return y;
  }

  @Override
  public double[] adjoint(double[] y) {
    int n = columns();
    double[] x = gain == 0 ? new double[n] : Vectors.times(gain, blur.apply(y, 2 * n, true));
    forEachPixel(
        (pixel, right, below) -> {
          x[right] += y[pixel];
          x[below] += y[n + pixel];
          x[pixel] -= y[pixel] + y[n + pixel];
        });
    return x;
  }
}
