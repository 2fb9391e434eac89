package io.proxark.internal.linear;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.penalty.Sweep;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.CurvedColumns;
import io.proxark.internal.rows.CurvedRows;
import io.proxark.internal.rows.Narrowing;
import io.proxark.internal.rows.Standardization;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Products with the loss's Hessian on a working set, each a round. Once those have cost about as
 * much as fetching its part of the rows with curvature would, and that is small, it moves to the
 * driver.
 */
final class HessianProducts {
  private static final int ROUNDS_TO_REPAY_A_FETCH = 12;

  /** In numbers. Up to here, a product on the driver takes less time than a round. */
  private static final double QUICKER_THAN_A_ROUND = 2e6;

  /** For sweeps. It bounds what the driver holds, whatever the size of the data. */
  private static final double LARGEST_FETCH = 8e6;

  /** With fewer rows for each variable, columns are so nearly dependent that sweeps pay. */
  private static final double CROWDED = 4;

  private static final AtomicLong KEYS = new AtomicLong();

  /**
   * The working set among the variables that a narrowing leaves.
   *
   * @param places where each of its variables is among those
   */
  private record Frame(Standardization units, int[] places) {
    static Frame of(Narrowing narrowing, Standardization units, int[] variables) {
      int[] kept = narrowing.variables(units);
      return new Frame(
          narrowing.of(units),
          Arrays.stream(variables).map(v -> Arrays.binarySearch(kept, v)).toArray());
    }

    double[] times(double[] v, double factor, Function<Coefficients, double[]> product) {
      double[] raw =
          product.apply(units.coefficients(Vectors.with(new double[units.size()], places, v)));
      return Vectors.select(units.gradient(factor, raw), places);
    }
  }

  private final Passes passes;
  private final double factor;
  private final Frame onBlocks;
  private final Frame onDriver;

  /** What a fetch leaves of the columns that the passes see. */
  private final Narrowing rest;

  private final double[] diagonal;
  private final boolean sweeps;
  private final boolean fetchable;
  private final Runnable onFetch;

  /** Tells this Hessian from others, in the blocks' scratch memory. */
  private final long key = KEYS.getAndIncrement();

  private @Nullable CurvedRows fetched;
  private @Nullable CurvedColumns columns;
  private int count;

  /** The passes are at the Hessian's point, and the weight is that of all rows. */
  HessianProducts(
      Passes passes, Standardization units, int[] variables, double weight, Runnable onFetch) {
    this.passes = passes;
    this.factor = 1 / weight;
    this.onFetch = onFetch;
    this.onBlocks = Frame.of(passes.narrowing(), units, variables);
    this.rest = Narrowing.to(onBlocks.places(), onBlocks.units().width());
    this.onDriver = Frame.of(rest, onBlocks.units(), onBlocks.places());
    int width = onDriver.units().width();
    double[] sums =
        passes.sum(
            "Hessian diagonal",
            2L * onBlocks.units().size(),
            passes.onCurvedRows(
                key,
                (rows, memory) ->
                    Vectors.concat(
                        rows.diagonal(),
                        new double[] {rows.weights().length, (double) rows.sizeAt(width)})));
    this.diagonal =
        Vectors.select(onBlocks.units().hessianDiagonal(factor, sums), onBlocks.places());
    this.sweeps =
        sums[sums.length - 2] <= CROWDED * variables.length / units.outputs()
            && (double) variables.length * units.outputs() <= LARGEST_FETCH;
    this.fetchable = sums[sums.length - 1] <= (sweeps ? LARGEST_FETCH : QUICKER_THAN_A_ROUND);
  }

  double[] diagonal() {
    return diagonal;
  }

  /** Brings the rows to the driver, if they are few enough. */
  void fetch() {
    if (fetchable && fetched == null) {
      Narrowing narrowing = rest;
      fetched =
          CurvedRows.concat(
              passes.list(
                  "fetch the working set",
                  passes.onCurvedRows(key, (rows, memory) -> rows.narrowed(narrowing))));
      onFetch.run();
    }
  }

  Optional<Sweep> sweep() {
    if (columns == null && fetched != null && sweeps) {
      columns = new CurvedColumns(fetched, factor, onDriver.units(), onDriver.places());
    }
    return Optional.ofNullable(columns).map(CurvedColumns::sweep);
  }

  double[] times(double[] v) {
    if (count++ == ROUNDS_TO_REPAY_A_FETCH) {
      fetch();
    }
    return fetched != null
        ? onDriver.times(v, factor, fetched::times)
        : onBlocks.times(v, factor, this::ask);
  }

  private double[] ask(Coefficients direction) {
    return passes.sum(
        "Hessian product",
        direction.length(),
        passes.onCurvedRows(key, (rows, memory) -> rows.times(direction)));
  }
}
