package io.proxark.internal.image;

import io.proxark.internal.linalg.DenseMatrix;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Periodic convolution with a kernel, whose centre is its entry (rows/2, columns/2).
 *
 * @param spectrum null for the identity
 */
public record Blur(Grid grid, double @Nullable [] spectrum) implements Serializable {
  public static Blur of(Grid grid, DenseMatrix kernel) {
    if (kernel.size() == 1 && kernel.get(0, 0) == 1) {
      return new Blur(grid, null);
    }
    double[] wrapped = new double[grid.pixels()];
    kernel.forEach(
        (i, j, value) ->
            wrapped[
                    Math.floorMod(i - kernel.rows() / 2, grid.height()) * grid.width()
                        + Math.floorMod(j - kernel.columns() / 2, grid.width())] +=
                value);
    return new Blur(grid, grid.forward(wrapped, 0));
  }

  /** K x, or Kᵀx, for the image that starts at an offset. */
  public double[] apply(double[] image, int offset, boolean transposed) {
    return spectrum == null
        ? Arrays.copyOfRange(image, offset, offset + grid.size())
        : grid.filter(image, offset, spectrum, transposed);
  }

  /** An eigenvalue of KᵀK. */
  double power(int frequency) {
    return spectrum == null
        ? 1
        : spectrum[2 * frequency] * spectrum[2 * frequency]
            + spectrum[2 * frequency + 1] * spectrum[2 * frequency + 1];
  }
}
