package io.proxark.internal.image;

import io.proxark.spi.ConvexFunction;

/**
 * The function of the other block, at (p₁, p₂, v): the total variation Σ‖p‖₂ over pixels, with all
 * channels in one norm, plus weight/2·‖v − target‖² where the image was observed.
 *
 * @param height with {@code width}, the corner of the grid whose differences count; the grid's own
 *     size plus one lets them wrap around
 * @param target NaN where nothing was observed; empty if there is no v
 */
public record EdgeCost(Grid grid, int height, int width, double weight, double[] target)
    implements ConvexFunction {
  private double length(double[] p, int pixel, boolean across, boolean down) {
    double squares = 0;
    for (int at = pixel; at < grid.size(); at += grid.pixels()) {
      squares +=
          (across ? p[at] * p[at] : 0) + (down ? p[grid.size() + at] * p[grid.size() + at] : 0);
    }
    return Math.sqrt(squares);
  }

  @Override
  public double value(double[] p) {
    double sum = 0;
    for (int i = 0; i < Math.min(height, grid.height()); i++) {
      for (int j = 0; j < Math.min(width, grid.width()); j++) {
        sum += length(p, i * grid.width() + j, j + 1 < width, i + 1 < height);
      }
    }
    for (int k = 0; k < target.length; k++) {
      double error = p[2 * grid.size() + k] - target[k];
      sum += Double.isNaN(target[k]) ? 0 : weight / 2 * error * error;
    }
    return sum;
  }

  @Override
  public double[] prox(double rho, double[] v) {
    double[] p = v.clone();
    for (int i = 0; i < Math.min(height, grid.height()); i++) {
      for (int j = 0; j < Math.min(width, grid.width()); j++) {
        int pixel = i * grid.width() + j;
        double length = length(v, pixel, j + 1 < width, i + 1 < height);
        double factor = length * rho <= 1 ? 0 : 1 - 1 / (length * rho);
        for (int at = pixel; at < grid.size(); at += grid.pixels()) {
          p[at] *= j + 1 < width ? factor : 1;
          p[grid.size() + at] *= i + 1 < height ? factor : 1;
        }
      }
    }
    for (int k = 0, at = 2 * grid.size(); k < target.length; k++, at++) {
      p[at] = Double.isNaN(target[k]) ? v[at] : (weight * target[k] + rho * v[at]) / (weight + rho);
    }
    return p;
  }
}
