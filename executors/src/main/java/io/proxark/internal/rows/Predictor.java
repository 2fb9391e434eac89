package io.proxark.internal.rows;

import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;

/** Computes η = intercept + xᵀβ for each output, a tile at a time. */
public final class Predictor {
  private final double[][] slopes;
  private final int[][] supports;
  private final double[] intercepts;
  private double[][] products;

  public Predictor(Coefficients coefficients, int outputs) {
    double[] all = coefficients.dense();
    int width = all.length / outputs;
    slopes = new double[outputs][];
    Arrays.setAll(slopes, c -> Arrays.copyOfRange(all, c * width, (c + 1) * width - 1));
    supports = Arrays.stream(slopes).map(Vectors::support).toArray(int[][]::new);
    intercepts = Vectors.of(outputs, c -> all[(c + 1) * width - 1]);
    products = new double[outputs][0];
  }

  /** Multiplies a tile, whose rows {@link #read} then serves. */
  public void load(Matrix tile) {
    if (products[0].length < tile.rows()) {
      products = new double[slopes.length][tile.rows()];
    }
    for (int c = 0; c < slopes.length; c++) {
      if (supports[c].length > 0) {
        tile.multiply(slopes[c], supports[c], products[c], 0);
      }
    }
  }

  public void read(int rowOfTile, double offset, double[] eta) {
    for (int c = 0; c < eta.length; c++) {
      eta[c] = products[c][rowOfTile] + intercepts[c] + offset;
    }
  }
}
