package io.proxark.internal.rows;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Panel;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One pass over a block of rows at several points. The rows carry no multipliers. */
public final class JointPass {
  private final Examples examples;
  private final RowModel model;
  private final double @Nullable [] weights;
  private final int outputs;
  private final int width;
  private final Panel slopes;

  /** By point, and then by output. */
  private final double[] intercepts;

  private final LossSums[] sums;

  public JointPass(Examples examples, Memory memory, RowModel model, List<Coefficients> points) {
    this.examples = examples;
    this.model = model;
    this.weights = model.weights(examples, memory);
    this.outputs = model.loss().outputs();
    this.width = points.get(0).length() / outputs;
    double[][] dense = points.stream().map(Coefficients::dense).toArray(double[][]::new);
    DenseMatrix.Entries entries = (c, j) -> dense[c / outputs][c % outputs * width + j];
    this.slopes =
        new Panel(
            DenseMatrix.of(dense.length * outputs, width - 1, entries), examples.features().size());
    this.intercepts = Vectors.of(dense.length * outputs, c -> entries.at(c, width - 1));
    this.sums = Stream.generate(LossSums::new).limit(dense.length).toArray(LossSums[]::new);
  }

  /** The packed {@link LossSums} of each point, end to end. */
  public double[] evaluate() {
    double[][] gradients = new double[intercepts.length][width];
    run(
        (tile, factors) -> {
          slopes.addAdjoint(tile, factors, gradients);
          for (int c = 0; c < gradients.length; c++) {
            gradients[c][width - 1] += Vectors.sum(factors.row(c));
          }
        });
    for (int p = 0; p < sums.length; p++) {
      sums[p].gradient =
          Arrays.stream(gradients, p * outputs, (p + 1) * outputs)
              .reduce(Vectors::concat)
              .orElseThrow();
    }
    return Arrays.stream(sums).map(LossSums::pack).reduce(Vectors::concat).orElseThrow();
  }

  /** For each point, the sum of the weights and the weighted sum of the user's loss. */
  public double[] values() {
    run((tile, factors) -> {});
    return Arrays.stream(sums)
        .flatMapToDouble(sum -> DoubleStream.of(sum.weight, sum.value))
        .toArray();
  }

  /** Hands each tile over with its rows' weighted slopes. */
  private void run(BiConsumer<Matrix, DenseMatrix> after) {
    int first = 0;
    for (Matrix tile : TiledMatrix.tilesOf(examples.features())) {
      int at = first;
      double[] responses =
          Vectors.of(tile.rows(), i -> model.response().of(examples.labels()[at + i]));
      DenseMatrix products = slopes.times(tile);
      for (int p = 0; p < sums.length; p++) {
        replaceBySlopes(p, first, responses, products.values());
      }
      after.accept(tile, products);
      first += tile.rows();
    }
  }

  private void replaceBySlopes(int point, int first, double[] responses, double[] products) {
    RowLoss loss = model.loss();
    RowLoss.Terms terms = new RowLoss.Terms(outputs);
    double[] eta = new double[outputs];
    int rows = responses.length;
    for (int i = 0, start = point * outputs; i < rows; i++) {
      double weight = weights == null ? 1 : weights[first + i];
      if (weight > 0) {
        double offset = examples.offset(first + i);
        for (int c = 0; c < outputs; c++) {
          eta[c] = products[(start + c) * rows + i] + intercepts[start + c] + offset;
        }
        loss.evaluate(responses[i], eta, 0, terms);
        sums[point].add(loss, responses[i], eta, terms, weight, offset);
      }
      for (int c = 0; c < outputs; c++) {
        products[(start + c) * rows + i] = weight > 0 ? weight * terms.slope[c] : 0;
      }
    }
  }
}
