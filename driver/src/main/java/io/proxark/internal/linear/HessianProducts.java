package io.proxark.internal.linear;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.penalty.Sweep;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.CurvedColumns;
import io.proxark.internal.rows.Standardization;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Products with the loss's Hessian on a working set, each a round. Once those have cost about as
 * much as fetching the working set's columns would, and these are few, they move to the driver.
 */
final class HessianProducts {
  private static final int ROUNDS_TO_REPAY_A_FETCH = 12;

  /** In numbers; it bounds what the driver holds, whatever the size of the data. */
  private static final double LARGEST_FETCH = 2e6;

  private final Standardization units;
  private final double weight;

  /** Where each variable of the working set is among those that the narrowing leaves. */
  private final int[] places;

  private final double[] diagonal;
  private final boolean fetchable;
  private final Passes passes;
  private @Nullable CurvedColumns fetched;
  private int count;

  /** {@code weight} is that of all rows; {@code passes} are at x, on the narrowed columns. */
  HessianProducts(Passes passes, Standardization units, double weight, int[] places) {
    this.passes = passes;
    this.units = units;
    this.weight = weight;
    this.places = places;
    double[] sums =
        passes.sum(
            "Hessian diagonal",
            2L * units.size(),
            (pass, memory) ->
                Vectors.concat(pass.hessianDiagonal(), new double[] {(double) pass.size()}));
    this.diagonal = Vectors.select(units.hessianDiagonal(1 / weight, sums), places);
    this.fetchable = units.outputs() == 1 && sums[sums.length - 1] <= LARGEST_FETCH;
  }

  double[] diagonal() {
    return diagonal;
  }

  /** Brings the columns to the driver, if they are few enough. */
  void fetch() {
    if (fetchable && fetched == null) {
      Examples rows =
          Examples.concat(
              passes.list("fetch the working set", (pass, memory) -> pass.weightedByCurvature()));
      fetched = new CurvedColumns(rows, 1 / weight, units, places);
    }
  }

  boolean isFetched() {
    return fetched != null;
  }

  Optional<Sweep> sweep() {
    return Optional.ofNullable(fetched).map(CurvedColumns::sweep);
  }

  double[] times(double[] v) {
    if (count++ == ROUNDS_TO_REPAY_A_FETCH) {
      fetch();
    }
    if (fetched != null) {
      return fetched.times(v);
    }
    Coefficients direction = units.coefficients(Vectors.with(new double[units.size()], places, v));
    double[] raw =
        passes.sum("Hessian product", units.size(), (pass, memory) -> pass.hessianTimes(direction));
    return Vectors.select(units.gradient(1 / weight, raw), places);
  }
}
