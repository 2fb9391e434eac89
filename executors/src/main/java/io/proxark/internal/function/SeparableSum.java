package io.proxark.internal.function;

import static io.proxark.internal.check.Checks.require;

import io.proxark.spi.ConvexFunction;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;

/** f_1(x_1) + f_2(x_2) + …, where x_k is the next {@code sizes[k]} entries of x. */
public record SeparableSum(List<ConvexFunction> terms, int[] sizes) implements ConvexFunction {
  public SeparableSum {
    terms = List.copyOf(terms);
    require(
        terms.size() == sizes.length,
        "there are {} functions, but {} sizes",
        terms.size(),
        sizes.length);
    for (int k = 0; k < sizes.length; k++) {
      require(
          sizes[k] > 0 && terms.get(k).accepts(sizes[k]),
          "function {} of the sum does not take {} variables",
          k,
          sizes[k]);
    }
  }

  @Override
  public double value(double[] x) {
    double sum = 0;
    for (int k = 0, from = 0; k < sizes.length; from += sizes[k++]) {
      sum += terms.get(k).value(Arrays.copyOfRange(x, from, from + sizes[k]));
    }
    return sum;
  }

  @Override
  public double[] prox(double rho, double[] v) {
    return piecewise(v, (term, piece) -> term.prox(rho, piece));
  }

  @Override
  public double[] nearestInDomain(double[] v) {
    return piecewise(v, ConvexFunction::nearestInDomain);
  }

  private double[] piecewise(double[] v, BiFunction<ConvexFunction, double[], double[]> map) {
    double[] x = new double[v.length];
    for (int k = 0, from = 0; k < sizes.length; from += sizes[k++]) {
      System.arraycopy(
          map.apply(terms.get(k), Arrays.copyOfRange(v, from, from + sizes[k])),
          0,
          x,
          from,
          sizes[k]);
    }
    return x;
  }

  @Override
  public boolean accepts(int length) {
    return length == Arrays.stream(sizes).asLongStream().sum();
  }
}
