package io.proxark.internal.rows;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.KinkedLoss;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Spare;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a block of rows at a point. Each tile is multiplied by the coefficients and by the
 * slopes while it is in the cache, so the data is read from memory once.
 */
public final class RowPass {
  /** To keep a product, which the collector must move, costs as much as this many entries do. */
  private static final int ENTRIES_PER_KEPT = 16;

  private final Examples examples;
  private final RowModel model;
  private final RowLoss loss;
  private final double @Nullable [] weights;
  private final double @Nullable [] multipliers;
  private final Predictor predictor;
  private final int outputs;
  private final int width;
  private final double[] eta;
  private final RowLoss.Terms terms;

  /**
   * η by tile, which later passes at the same point need not compute. It goes if memory runs short.
   */
  private final Spare<List<double[]>> products;

  public RowPass(Examples examples, Memory memory, RowModel model, Coefficients point) {
    this.examples = examples;
    this.model = model;
    this.loss = model.loss();
    this.weights = model.weights(examples, memory);
    this.multipliers = model.hasMultipliers() ? memory.get(RowModel.MULTIPLIERS) : null;
    this.outputs = loss.outputs();
    this.width = point.length() / outputs;
    this.predictor = new Predictor(point, outputs);
    this.products = memory.cached("products", point.key(), Spare::new);
    this.eta = new double[outputs];
    this.terms = new RowLoss.Terms(outputs);
  }

  /** Over all rows of the data as one block, with these multipliers. */
  public RowPass(Examples examples, RowModel model, double[] multipliers, Coefficients point) {
    this(examples, new Memory(0).with(Map.of(RowModel.MULTIPLIERS, multipliers)), model, point);
  }

  /** Sees the rows of positive weight, with {@link #eta} and {@link #terms} filled in. */
  interface Visitor {
    default void begin(Matrix tile) {}

    void visit(int row, int rowOfTile, double weight, double y);

    default void end(Matrix tile) {}
  }

  private void run(Visitor visitor) {
    List<double[]> known = products.get();
    List<double[]> all = new ArrayList<>();
    boolean keeps =
        examples.features().size() >= (long) ENTRIES_PER_KEPT * outputs * examples.count();
    int first = 0;
    for (Matrix tile : TiledMatrix.tilesOf(examples.features())) {
      double[] own = known == null ? predictor.of(tile) : known.get(all.size());
      if (keeps) {
        all.add(own);
      }
      visitor.begin(tile);
      for (int i = 0; i < tile.rows(); i++) {
        int row = first + i;
        double weight = weights == null ? 1 : weights[row];
        if (weight > 0) {
          double y = model.response().of(examples.labels()[row]);
          double offset = examples.offset(row);
          for (int c = 0; c < outputs; c++) {
            eta[c] = own[i * outputs + c] + offset;
          }
          loss.evaluate(y, eta, multiplier(row), terms);
          visitor.visit(row, i, weight, y);
        }
      }
      visitor.end(tile);
      first += tile.rows();
    }
    if (keeps) {
      products.set(all);
    }
  }

  private double multiplier(int row) {
    return multipliers == null ? 0 : multipliers[row];
  }

  /** The packed {@link LossSums}, with the gradient, and the Hessian if asked. */
  public double[] evaluate(@Nullable HessianRequest request) {
    LossSums sums = new LossSums(model);
    AdjointSum gradient = new AdjointSum(outputs, width);
    HessianSum hessian = request == null ? null : new HessianSum(request, outputs, width);
    run(
        new Visitor() {
          private double[] factors = {};

          @Override
          public void begin(Matrix tile) {
            if (factors.length == outputs * tile.rows()) {
              Arrays.fill(factors, 0);
            } else {
              factors = new double[outputs * tile.rows()];
            }
            if (hessian != null) {
              hessian.load(tile);
            }
          }

          @Override
          public void visit(int row, int rowOfTile, double weight, double y) {
            sums.add(y, eta, terms, weight, examples.offset(row));
            for (int c = 0; c < outputs; c++) {
              factors[rowOfTile * outputs + c] = weight * terms.slope[c];
            }
            if (hessian != null) {
              hessian.add(row, rowOfTile, weight, terms.curvature);
            }
          }

          @Override
          public void end(Matrix tile) {
            gradient.add(tile, factors);
          }
        });
    return sums.pack(gradient.sum(), hessian == null ? Program.NOTHING : hessian.sum());
  }

  /** The Hessian alone. */
  public double[] hessian(HessianRequest request) {
    HessianSum hessian = new HessianSum(request, outputs, width);
    run(
        new Visitor() {
          @Override
          public void begin(Matrix tile) {
            hessian.load(tile);
          }

          @Override
          public void visit(int row, int rowOfTile, double weight, double y) {
            hessian.add(row, rowOfTile, weight, terms.curvature);
          }
        });
    return hessian.sum();
  }

  /** The slopes of an augmented loss, which are the rows' next multipliers. */
  public double[] slopes() {
    double[] slopes = new double[examples.count()];
    run((row, rowOfTile, weight, y) -> slopes[row] = terms.slope[0]);
    return slopes;
  }

  /** Where the rows lie beside their kinks. */
  NearRows.Sides sides(KinkedLoss kinked) {
    int n = examples.count();
    NearRows.Sides sides =
        new NearRows.Sides(
            new double[n],
            Vectors.filled(n, Double.NaN),
            new double[n],
            new double[n],
            new double[n]);
    run(
        (row, rowOfTile, weight, y) -> {
          sides.weights()[row] = weight;
          sides.residuals()[row] = eta[0] - y;
          sides.slopes()[row] = terms.slope[0];
          sides.left()[row] = kinked.leftSlope(y);
          sides.right()[row] = kinked.rightSlope(y);
        });
    return sides;
  }

  /** The rows' terms of the Hessian. */
  public CurvedRows curvedRows() {
    double[] shares = new double[examples.count()];
    double[][] curvatures = new double[outputs][examples.count()];
    run(
        (row, rowOfTile, weight, y) -> {
          shares[row] = outputs > 1 || terms.curvature[0] > 0 ? weight : 0;
          for (int c = 0; c < outputs; c++) {
            curvatures[c][row] = terms.curvature[c];
          }
        });
    return new CurvedRows(examples.features(), shares, curvatures, width).compacted();
  }

  /** The derivative of the smoothed loss along a direction, at each of several step lengths. */
  public double[] slopesAlong(Coefficients direction, double[] lengths) {
    Predictor along = new Predictor(direction, outputs);

    double[] moved = new double[outputs];
    double[] slopes = new double[lengths.length];
    run(
        new Visitor() {
          private double[] changes = {};

          @Override
          public void begin(Matrix tile) {
            changes = along.of(tile);
          }

          @Override
          public void visit(int row, int rowOfTile, double weight, double y) {
            int at = rowOfTile * outputs;
            for (int k = 0; k < lengths.length; k++) {
              for (int c = 0; c < outputs; c++) {
                moved[c] = eta[c] + lengths[k] * changes[at + c];
              }
              loss.evaluate(y, moved, multiplier(row), terms);
              for (int c = 0; c < outputs; c++) {
                slopes[k] += weight * terms.slope[c] * changes[at + c];
              }
            }
          }
        });
    return slopes;
  }
}
