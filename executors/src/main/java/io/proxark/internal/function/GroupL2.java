package io.proxark.internal.function;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;
import java.util.Arrays;

/** weight·Σ_g ‖x_g‖₂, where coordinate j belongs to the group numbered {@code groupOf[j]}. */
public record GroupL2(int[] groupOf, double weight) implements ConvexFunction {
  public GroupL2 {
    Checks.nonNegative("the weight", weight);
    require(
        Arrays.stream(groupOf).allMatch(group -> group >= 0 && group <= groupOf.length),
        "group numbers must lie between 0 and the number of variables, {}",
        groupOf.length);
  }

  @Override
  public double value(double[] x) {
    return weight * Vectors.sum(norms(x));
  }

  @Override
  public double[] prox(double rho, double[] v) {
    double[] factors = Vectors.map(norms(v), norm -> L2Norm.shrinkage(norm, weight / rho));
    return Vectors.of(v.length, j -> factors[groupOf[j]] * v[j]);
  }

  private double[] norms(double[] x) {
    double[] squares = new double[Arrays.stream(groupOf).max().orElse(0) + 1];
    for (int j = 0; j < x.length; j++) {
      squares[groupOf[j]] += x[j] * x[j];
    }
    return Vectors.map(squares, Math::sqrt);
  }

  @Override
  public boolean accepts(int length) {
    return length == groupOf.length;
  }
}
