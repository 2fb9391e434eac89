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
    reserve(tile.rows());
    for (int c = 0; c < slopes.length; c++) {
      if (supports[c].length > 0) {
        tile.multiply(slopes[c], supports[c], products[c], 0);
      }
    }
  }

  /** Serves a tile from the products that {@link #store} left. */
  void restore(double[][] known, int firstRow, int rows) {
    reserve(rows);
    for (int c = 0; c < slopes.length; c++) {
      System.arraycopy(known[c], firstRow, products[c], 0, rows);
    }
  }

  void store(double[][] known, int firstRow, int rows) {
    for (int c = 0; c < slopes.length; c++) {
      System.arraycopy(products[c], 0, known[c], firstRow, rows);
    }
  }

  private void reserve(int rows) {
    if (products[0].length < rows) {
      products = new double[slopes.length][rows];
    }
  }

  public void read(int rowOfTile, double offset, double[] eta) {
    for (int c = 0; c < eta.length; c++) {
      eta[c] = products[c][rowOfTile] + intercepts[c] + offset;
    }
  }
}
