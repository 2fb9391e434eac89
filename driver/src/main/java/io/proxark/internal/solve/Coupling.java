package io.proxark.internal.solve;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.block.Block;
import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.check.Checks;
import io.proxark.internal.function.Box;
import io.proxark.internal.function.Separable;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/** What ties the blocks together, through Σ A_i x_i. */
public sealed interface Coupling {
  /** The number of constraints. */
  int size();

  /** lower ≤ Σ A_i x_i ≤ upper. Equal limits make an equation, and infinite ones are none. */
  record Between(double[] lower, double[] upper) implements Coupling {
    public Between {
      require(lower.length > 0, "the problem has no constraint; give at least one");
      require(
          lower.length == upper.length,
          "there are {} lower limits, but {} upper limits",
          lower.length,
          upper.length);
      for (int i = 0; i < lower.length; i++) {
        if (!(lower[i] <= upper[i]
            && lower[i] < Double.POSITIVE_INFINITY
            && upper[i] > Double.NEGATIVE_INFINITY)) {
          throw Checks.invalid(
              "no number lies between the limits {} and {} of constraint {}",
              lower[i],
              upper[i],
              i);
        }
      }
    }

    @Override
    public int size() {
      return lower.length;
    }

    public Box box() {
      return new Box(new Values(lower), new Values(upper));
    }

    /** The z of Ax − z = 0. */
    Block slack() {
      return new FunctionBlock(box(), DiagonalMatrix.identity(size(), -1));
    }

    boolean isEquation() {
      return Arrays.equals(lower, upper);
    }

    Between scaled(double[] rowScales) {
      return new Between(Vectors.times(rowScales, lower), Vectors.times(rowScales, upper));
    }

    /** The nearest multiplier of the right signs: an infinite limit cannot push. */
    double[] admissible(double[] y) {
      return isEquation()
          ? y
          : Vectors.of(size(), i -> Double.isInfinite(y[i] > 0 ? lower[i] : upper[i]) ? 0 : y[i]);
    }

    /** The least yᵀz between the limits, for an admissible y. */
    public double leastProduct(double[] y) {
      return Vectors.sum(
          Vectors.of(size(), i -> y[i] == 0 ? 0 : y[i] * (y[i] > 0 ? lower[i] : upper[i])));
    }

    /** The size of each constraint's larger finite limit. */
    public double[] sizes() {
      DoubleUnaryOperator finite = limit -> Double.isFinite(limit) ? Math.abs(limit) : 0;
      return Vectors.of(
          size(), i -> Math.max(finite.applyAsDouble(lower[i]), finite.applyAsDouble(upper[i])));
    }

    public double magnitude() {
      return Vectors.norm(sizes());
    }

    /** The g that states these limits as a saddle point. */
    ConvexFunction dual() {
      return new Separable() {
        @Override
        public double value(int i, double y) {
          return y == 0 ? 0 : -y * (y > 0 ? lower[i] : upper[i]);
        }

        @Override
        public double prox(int i, double rho, double v) {
          return v - Vectors.clamp(v, -upper[i] / rho, -lower[i] / rho);
        }
      };
    }
  }

  /** min over x, max over y, of Σ f_i(x_i) − yᵀ Σ A_i x_i − g(y). */
  record Saddle(ConvexFunction g, int size) implements Coupling {
    public Saddle {
      require(
          size > 0 && g.accepts(size),
          "g is not defined for {} variables, the number of rows of A",
          size);
    }
  }
}
