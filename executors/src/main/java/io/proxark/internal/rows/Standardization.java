package io.proxark.internal.rows;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The change between the stored data's coefficients and the solver's variables, in which every
 * column has mean 0 and spread 1. The data itself is never touched, so sparse data stays sparse.
 *
 * <p>Variables are laid out as in {@link Coefficients}. The intercept has centre 0 and scale 1.
 */
public record Standardization(double[] centres, double[] scales, int outputs)
    implements Serializable {
  /** The number of variables of one output. */
  public int width() {
    return scales.length;
  }

  public int size() {
    return outputs * width();
  }

  /** The intercept of the output to which a variable belongs. */
  public int interceptOf(int variable) {
    return (variable / width() + 1) * width() - 1;
  }

  public Coefficients coefficients(double[] x) {
    return coefficients(x, false);
  }

  /** If they are rounded, the intercepts make up for what that does to the mean of η. */
  Coefficients coefficients(double[] x, boolean rounds) {
    double[] raw = new double[x.length];
    for (int first = 0; first < x.length; first += width()) {
      double shift = 0;
      for (int j = 0; j < width(); j++) {
        double exact = x[first + j] / scales[j];
        raw[first + j] = rounds ? Vectors.rounded(exact) : exact;
        shift += centres[j] * raw[first + j];
      }
      raw[first + width() - 1] = x[first + width() - 1] - shift;
    }
    return Coefficients.of(raw);
  }

  /** factor·(a gradient in the data's units), as a gradient in the variables. */
  public double[] gradient(double factor, double[] raw) {
    return gradient(factor, raw, 0);
  }

  /** The same for one that begins there. */
  public double[] gradient(double factor, double[] raw, int at) {
    double[] gradient = new double[size()];
    for (int first = 0; first < gradient.length; first += width()) {
      double ofIntercept = raw[at + first + width() - 1];
      for (int j = 0; j < width(); j++) {
        gradient[first + j] = factor * (raw[at + first + j] - centres[j] * ofIntercept) / scales[j];
      }
    }
    return gradient;
  }

  /** The same for a Hessian. If columns are centred, the variables must include the intercepts. */
  public DenseMatrix hessian(double factor, double[] raw, int[] variables) {
    int n = variables.length;
    double[] centre = Vectors.of(n, k -> centres[variables[k] % width()]);
    double[] scale = Vectors.of(n, k -> scales[variables[k] % width()]);
    int[] intercept =
        Arrays.stream(variables)
            .map(v -> Math.max(0, Arrays.binarySearch(variables, interceptOf(v))))
            .toArray();
    return DenseMatrix.of(
        n,
        n,
        (row, column) -> {
          int k = Math.max(row, column);
          int l = Math.min(row, column);
          double own = raw[k * n + l] - centre[l] * raw[k * n + intercept[l]];
          double ofIntercept =
              raw[intercept[k] * n + l] - centre[l] * raw[intercept[k] * n + intercept[l]];
          return factor * (own - centre[k] * ofIntercept) / (scale[k] * scale[l]);
        });
  }

  /** The same for the sums of {@link CurvedRows#diagonal}. */
  public double[] hessianDiagonal(double factor, double[] raw) {
    return Vectors.of(
        size(),
        v -> {
          double centre = centres[v % width()];
          double centred = raw[v] - centre * (2 * raw[size() + v] - centre * raw[interceptOf(v)]);
          return factor * Math.max(0, centred) / Math.pow(scales[v % width()], 2);
        });
  }

  /** Without what all outputs have in common, which changes no loss. */
  public double[] betweenClasses(double[] direction) {
    int width = width();
    double[] sums = new DenseMatrix(outputs, width, direction).adjoint(Vectors.filled(outputs, 1));
    return outputs == 1
        ? direction
        : Vectors.of(direction.length, v -> direction[v] - sums[v % width] / outputs);
  }
}
