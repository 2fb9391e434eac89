package io.proxark.internal.rows;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Panel;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.function.IntToDoubleFunction;

/** Computes η = intercept + xᵀβ for each output, a tile at a time. */
public final class Predictor {
  private final Panel slopes;
  private final double[] intercepts;

  public Predictor(Coefficients coefficients, int outputs) {
    int width = coefficients.length() / outputs;
    DenseMatrix all = new DenseMatrix(outputs, width, coefficients.dense());
    slopes = new Panel(all, width - 1, coefficients.support() != null);
    intercepts = Vectors.of(outputs, c -> all.get(c, width - 1));
  }

  /** η of all rows of a block, by output and row. */
  public double[][] of(Matrix features, IntToDoubleFunction offsets) {
    double[][] eta = new double[intercepts.length][features.rows()];
    int row = 0;
    for (Matrix tile : TiledMatrix.tilesOf(features)) {
      double[] products = of(tile);
      for (int i = 0; i < tile.rows(); i++, row++) {
        for (int c = 0; c < eta.length; c++) {
          eta[c][row] = products[i * eta.length + c] + offsets.applyAsDouble(row);
        }
      }
    }
    return eta;
  }

  /** η of a tile without the offsets, by row and then by output. */
  double[] of(Matrix tile) {
    double[] products = new double[tile.rows() * intercepts.length];
    write(tile, products);
    return products;
  }

  /** The same, to the start of an array. */
  void write(Matrix tile, double[] products) {
    slopes.multiply(tile, products);
    for (int c = 0; c < intercepts.length; c++) {
      for (int k = c, end = tile.rows() * intercepts.length; k < end; k += intercepts.length) {
        products[k] += intercepts[c];
      }
    }
  }
}
