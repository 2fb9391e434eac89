package io.proxark.internal.keys;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Triangle;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.round.Memory;
import io.proxark.internal.rows.Scores;

/**
 * The scores of shared variables beside levels: a row's slope times what is left of its features.
 *
 * @param directions by column, its entry in each direction of a {@link Projection}
 */
record WithinScores(OwnLevels.Question question, DenseMatrix directions) implements Scores {
  @Override
  public int order() {
    return directions.columns();
  }

  @Override
  public boolean isDense() {
    return true;
  }

  @Override
  public void forEach(Examples block, Memory memory, Visitor visitor) {
    OwnLevels owned = question.on(block, memory);
    Crossing crossing = Crossing.ofAll(owned);
    int order = order();
    int size = owned.size;
    int[] all = Columns.all(order).indices();
    double[] answers = new double[order * size];
    double[] score = new double[order];
    double[] eta = new double[1];
    RowLoss.Terms terms = new RowLoss.Terms(1);
    for (int level = 0; level <= owned.levels(); level++) {
      boolean own = level < owned.levels();
      crossing.along(level, directions, answers);
      for (int k = 0; own && k < order; k++) {
        Triangle.solveUpper(owned.factors, level * size * size, size, answers, k * size);
      }
      for (int row = owned.starts[level]; row < owned.starts[level + 1]; row++) {
        if (block.weight(row) > 0) {
          eta[0] = owned.eta[0][row];
          question
              .model()
              .loss()
              .evaluate(question.model().response().of(block.labels()[row]), eta, 0, terms);
          int entries = crossing.read(row);
          for (int k = 0; k < order; k++) {
            double left = own ? -owned.along(answers, k, row, 0) : 0;
            for (int e = 0; e < entries; e++) {
              left += crossing.values[e] * directions.get(crossing.positions[e], k);
            }
            score[k] = block.weight(row) * terms.slope[0] * left;
          }
          visitor.visit(row, all, score, order);
        }
      }
    }
  }
}
