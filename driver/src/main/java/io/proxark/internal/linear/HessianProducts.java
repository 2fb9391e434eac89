package io.proxark.internal.linear;

import io.proxark.internal.data.Examples;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Squared;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.Narrowing;
import io.proxark.internal.rows.Response;
import io.proxark.internal.rows.RowModel;
import io.proxark.internal.rows.SmoothRow;
import io.proxark.internal.rows.Standardization;

/**
 * Products with the loss's Hessian on a working set, each a round. Once those have cost about as
 * much as fetching the working set's columns would, and these are few, they move to the driver.
 */
final class HessianProducts {
  private static final int ROUNDS_TO_REPAY_A_FETCH = 12;
  private static final double LARGEST_FETCH = 2e6;

  /** With the curvatures as weights, the squared loss has the same Hessian. */
  private static final RowModel SQUARED =
      new RowModel(
          new SmoothRow(new Squared()), new Response(new double[0], false, 0), null, false);

  private final Standardization units;
  private final double weight;

  /** Where each variable of the working set is among those that the narrowing leaves. */
  private final int[] places;

  private final double[] diagonal;
  private final boolean fetchable;
  private Passes passes;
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
    this.fetchable =
        units.outputs() == 1
            && sums[sums.length - 1] <= LARGEST_FETCH
            && !(passes.rows().platform() instanceof LocalPlatform);
  }

  double[] diagonal() {
    return diagonal;
  }

  double[] times(double[] v) {
    if (count++ == ROUNDS_TO_REPAY_A_FETCH && fetchable) {
      Engine<Examples> fetched =
          new LocalPlatform()
              .of(
                  passes.list(
                      "fetch the working set", (pass, memory) -> pass.weightedByCurvature()));
      passes =
          new Passes(fetched, SQUARED, Narrowing.NONE, Coefficients.of(new double[units.size()]));
    }
    Coefficients direction = units.coefficients(Vectors.with(new double[units.size()], places, v));
    double[] raw =
        passes.sum("Hessian product", units.size(), (pass, memory) -> pass.hessianTimes(direction));
    return Vectors.select(units.gradient(1 / weight, raw), places);
  }
}
