package io.proxark.internal.keys;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.Standardization;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The Hessian of a {@link KeyedLoss} at one point, in all of the driver's variables, by its
 * products.
 *
 * @param formed null if each product is a round
 */
record LevelHessian(
    Rounds<Examples> rows,
    KeyedLoss.Spec spec,
    double[] x,
    TwoLevel preconditioner,
    @Nullable SparseSchur formed) {

  /** The directions of one round have at most so many numbers. */
  private static final int MOST_IN_A_ROUND = 4_000_000;

  /** A block's sums for the preconditioner, with its entries if those are formed. */
  record Part(double[] sums, @Nullable SparseSchur formed) implements Serializable {
    static Part of(OwnLevels owned, boolean forms, double[] first) {
      return new Part(
          Vectors.concat(first, TwoLevel.sums(owned)), forms ? SparseSchur.of(owned) : null);
    }

    Part plus(Part other) {
      return new Part(
          Vectors.addTo(sums, 1, other.sums),
          formed == null ? null : formed.plus(requireNonNull(other.formed)));
    }
  }

  /** For many directions at once. */
  List<double[]> times(List<double[]> directions) {
    Standardization units = spec.loss().units();
    List<double[]> products = new ArrayList<>();
    int together = formed != null ? 1 : Math.max(1, MOST_IN_A_ROUND / x.length);
    for (int from = 0; from < directions.size(); from += together) {
      List<Coefficients> some =
          directions.subList(from, Math.min(directions.size(), from + together)).stream()
              .map(units::coefficients)
              .toList();
      double[] all = formed != null ? formed.times(some.get(0).dense()) : inRound(some);
      for (int k = 0; k < some.size(); k++) {
        products.add(units.gradient(1 / spec.weight(), all, k * x.length));
      }
    }
    return products;
  }

  private double[] inRound(List<Coefficients> directions) {
    int length = x.length;
    return KeyedLoss.sum(
        rows,
        spec.at(x),
        "Hessian product",
        (long) directions.size() * length,
        (owned, memory) -> {
          double[] all = new double[directions.size() * length];
          for (int k = 0; k < directions.size(); k++) {
            System.arraycopy(
                new Complement(owned).times(directions.get(k)), 0, all, k * length, length);
          }
          return all;
        });
  }

  Metric.Products on(int[] variables) {
    return new Metric.Products(
        Vectors.select(preconditioner.diagonal(), variables),
        v ->
            Vectors.select(
                times(List.of(Vectors.with(new double[x.length], variables, v))).get(0), variables),
        Optional::empty,
        (free, diagonal) ->
            preconditioner.inverse(Arrays.stream(free).map(k -> variables[k]).toArray(), diagonal));
  }

  /** An approximate inverse on some variables, once this ridge on all variables is added. */
  UnaryOperator<double[]> inverse(int[] variables, double[] ridge) {
    return preconditioner.inverse(
        variables, Vectors.select(Vectors.plus(preconditioner.diagonal(), ridge), variables));
  }
}
