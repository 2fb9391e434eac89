package io.proxark.internal.rows;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Response;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Batch;
import io.proxark.internal.loss.KinkedLoss;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Spare;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a block of rows at a point, or at several. Each tile is multiplied by the
 * coefficients and by the slopes while it is in the cache, so the data is read from memory once.
 */
public final class RowPass {
  /** Products are kept if they add no more than one number to so many entries. */
  private static final int ENTRIES_PER_KEPT = 16;

  private final Examples examples;
  private final RowModel model;
  private final RowLoss loss;
  private final double @Nullable [] weights;
  private final double @Nullable [] multipliers;

  /** Its outputs are by point, and then by output. */
  private final Predictor predictor;

  private final int points;
  private final int outputs;
  private final int width;

  /** The rows of the present tile. */
  private final Batch rows;

  /**
   * η by row, which later passes at the same point need not compute. It goes if memory runs short.
   */
  private final Spare<double[]> products;

  private boolean revisited = true;

  public RowPass(Examples examples, Memory memory, RowModel model, Coefficients point) {
    this(examples, memory, model, List.of(point));
  }

  /** Of several points, only {@link #evaluate} and {@link #values} can be asked. */
  public RowPass(Examples examples, Memory memory, RowModel model, List<Coefficients> points) {
    Coefficients all = Coefficients.joined(points);
    this.examples = examples;
    this.model = model;
    this.loss = model.loss();
    this.weights = model.weights(examples, memory);
    this.multipliers = model.hasMultipliers() ? memory.get(RowModel.MULTIPLIERS) : null;
    this.points = points.size();
    this.outputs = loss.outputs();
    this.width = points.get(0).length() / outputs;
    this.predictor = new Predictor(all, points.size() * outputs);
    this.products = memory.cached("products", all.key(), Spare::new);
    this.rows =
        new Batch(
            TiledMatrix.tilesOf(examples.features()).stream()
                .mapToInt(Matrix::rows)
                .max()
                .orElse(0),
            outputs);
  }

  /** Over all rows of the data as one block, with these multipliers. */
  public RowPass(Examples examples, RowModel model, double[] multipliers, Coefficients point) {
    this(examples, new Memory(0).with(Map.of(RowModel.MULTIPLIERS, multipliers)), model, point);
  }

  /** Sees a tile with the number of its first row. */
  private interface Visitor {
    void visit(Matrix tile, int first, int point);
  }

  /** Evaluates the {@link #rows} of each tile at each point. Some may have the weight 0. */
  private void run(Visitor visitor) {
    run(1, visitor);
  }

  /** The same, with the weight 0 for all but a sample of one row in so many. */
  private void run(int stride, Visitor visitor) {
    int each = points * outputs;
    long length = (long) each * examples.count();
    double[] known = products.get();
    boolean keeps =
        known == null
            && revisited
            && length
                <= Math.min(examples.features().size() / ENTRIES_PER_KEPT, Integer.MAX_VALUE / 2);
    double[] all = new double[keeps ? (int) length : 0];
    double[] own = new double[each * rows.weights.length];
    int first = 0;
    for (Matrix tile : TiledMatrix.tilesOf(examples.features())) {
      if (known == null) {
        predictor.write(tile, own);
      } else {
        System.arraycopy(known, first * each, own, 0, tile.rows() * each);
      }
      if (keeps) {
        System.arraycopy(own, 0, all, first * each, tile.rows() * each);
      }
      load(first, tile.rows(), stride);
      for (int p = 0; p < points; p++) {
        setEta(first, own, p);
        evaluateRows(weights != null || stride > 1);
        visitor.visit(tile, first, p);
      }
      first += tile.rows();
    }
    if (keeps) {
      products.set(all);
    }
  }

  private void evaluateRows(boolean weighted) {
    loss.evaluate(rows);
    if (weighted) {
      rows.clearUnweighted();
    }
  }

  private void load(int first, int count, int stride) {
    rows.begin(count);
    if (weights == null) {
      Arrays.fill(rows.weights, 0, count, 1);
    } else {
      System.arraycopy(weights, first, rows.weights, 0, count);
    }
    for (int i = 0; stride > 1 && i < count; i++) {
      rows.weights[i] = HessianRequest.isSampled(first + i, stride) ? rows.weights[i] : 0;
    }
    if (multipliers != null) {
      System.arraycopy(multipliers, first, rows.multipliers, 0, count);
    }
    Response response = model.response();
    double[] labels = examples.labels();
    for (int i = 0; i < count; i++) {
      rows.responses[i] = response.of(labels[first + i]);
    }
  }

  private void setEta(int first, double[] own, int point) {
    if (points == 1 && examples.offsets() == null) {
      System.arraycopy(own, 0, rows.eta, 0, rows.count * outputs);
      return;
    }
    for (int c = 0; c < outputs; c++) {
      for (int i = 0, to = c, from = point * outputs + c; i < rows.count; i++) {
        rows.eta[to] = own[from] + examples.offset(first + i);
        to += outputs;
        from += points * outputs;
      }
    }
  }

  private double weightedSlope(int i, int output) {
    return rows.weights[i] * rows.slopes[i * outputs + output];
  }

  /** The packed {@link LossSums} of each point, with its gradient, and the Hessian if asked. */
  public double[] evaluate(HessianRequest request) {
    LossSums[] sums = freshSums();
    AdjointSum adjoint = new AdjointSum(points * outputs, width);
    HessianSum hessian = request.isNone() ? null : new HessianSum(request, outputs, width);
    double[] factors = new double[points * rows.slopes.length];
    run(
        (tile, first, point) -> {
          sums[point].add(rows, i -> examples.offset(first + i));
          weighSlopes(point, factors);
          if (point == points - 1) {
            adjoint.add(tile, factors);
          }
          if (hessian != null) {
            hessian.addByImportance(tile, first, rows);
          }
        });
    double[] gradients = adjoint.sum();
    if (points == 1) {
      return sums[0].pack(gradients, hessian == null ? Program.NOTHING : hessian.sum());
    }
    int size = outputs * width;
    return IntStream.range(0, points)
        .mapToObj(p -> sums[p].pack(Arrays.copyOfRange(gradients, p * size, (p + 1) * size)))
        .reduce(Vectors::concat)
        .orElseThrow();
  }

  /** The same without a Hessian, and with a rounded gradient. No later pass is at its point. */
  double[] estimate() {
    revisited = false;
    return LossSums.rounded(evaluate(HessianRequest.NONE));
  }

  private void weighSlopes(int point, double[] factors) {
    if (points == 1 && weights == null) {
      System.arraycopy(rows.slopes, 0, factors, 0, rows.count * outputs);
      return;
    }
    for (int c = 0; c < outputs; c++) {
      for (int i = 0; i < rows.count; i++) {
        factors[(i * points + point) * outputs + c] = weightedSlope(i, c);
      }
    }
  }

  private LossSums[] freshSums() {
    return Stream.generate(() -> new LossSums(model)).limit(points).toArray(LossSums[]::new);
  }

  /** For each point, the sum of the weights and the weighted sum of the user's loss. */
  public double[] values() {
    LossSums[] sums = freshSums();
    run((tile, first, point) -> sums[point].add(rows, i -> examples.offset(first + i)));
    return Arrays.stream(sums).flatMapToDouble(sum -> Arrays.stream(sum.pack(), 0, 2)).toArray();
  }

  /** The Hessian alone. */
  public double[] hessian(HessianRequest request) {
    HessianSum hessian = new HessianSum(request, outputs, width);
    run(request.stride(), (tile, first, point) -> hessian.add(tile, first, rows));
    return hessian.sum();
  }

  /** The slopes of an augmented loss, which are the rows' next multipliers. */
  public double[] slopes() {
    double[] slopes = new double[examples.count()];
    run((tile, first, point) -> System.arraycopy(rows.slopes, 0, slopes, first, rows.count));
    return slopes;
  }

  /** Where the rows lie beside their kinks. */
  KinkRows.Sides sides(KinkedLoss kinked) {
    int n = examples.count();
    KinkRows.Sides sides =
        new KinkRows.Sides(
            new double[n], new double[n], new double[n], new double[n], new double[n]);
    run(
        (tile, first, point) -> {
          for (int i = 0; i < rows.count; i++) {
            double y = rows.responses[i];
            sides.weights()[first + i] = rows.weights[i];
            sides.residuals()[first + i] = rows.weights[i] > 0 ? rows.eta[i] - y : Double.NaN;
            sides.slopes()[first + i] = rows.slopes[i];
            sides.left()[first + i] = kinked.leftSlope(y);
            sides.right()[first + i] = kinked.rightSlope(y);
          }
        });
    return sides;
  }

  /** The rows' terms of the Hessian. */
  public CurvedRows curvedRows() {
    double[] shares = new double[examples.count()];
    double[][] curvatures = new double[outputs][examples.count()];
    run(
        (tile, first, point) -> {
          for (int i = 0; i < rows.count; i++) {
            if (rows.weights[i] > 0 && (outputs > 1 || rows.curvatures[i] > 0)) {
              shares[first + i] = rows.weights[i];
              for (int c = 0; c < outputs; c++) {
                curvatures[c][first + i] = rows.curvatures[i * outputs + c];
              }
            }
          }
        });
    return new CurvedRows(examples.features(), shares, curvatures, width).compacted();
  }

  /** The derivative of the smoothed loss along a direction, at each of several step lengths. */
  public double[] slopesAlong(Coefficients direction, double[] lengths) {
    Predictor along = new Predictor(direction, outputs);
    double[] slopes = new double[lengths.length];
    run(
        (tile, first, point) -> {
          double[] changes = along.of(tile);
          double[] start = Arrays.copyOf(rows.eta, changes.length);
          for (int k = 0; k < lengths.length; k++) {
            System.arraycopy(
                Vectors.plus(start, lengths[k], changes), 0, rows.eta, 0, start.length);
            loss.evaluateSlopes(rows);
            if (weights != null) {
              rows.clearUnweighted();
            }
            slopes[k] += slopeAlong(changes);
          }
        });
    return slopes;
  }

  private double slopeAlong(double[] changes) {
    if (outputs == 1 && weights == null) {
      return Vectors.dot(rows.slopes, 0, changes, 0, rows.count);
    }
    double[] weighted = new double[changes.length];
    weighSlopes(0, weighted);
    return Vectors.dot(weighted, changes);
  }
}
