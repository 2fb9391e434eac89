package io.proxark.internal.survival;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.round.Memory;
import io.proxark.internal.rows.Scores;
import java.util.Arrays;

/**
 * The scores of a Weibull likelihood: those of its rows, and for an event that of −log a.
 *
 * @param position of a among the variables
 * @param shape its value
 */
public record WeibullScores(Scores rows, int position, double shape) implements Scores {
  @Override
  public int order() {
    return rows.order();
  }

  @Override
  public boolean isDense() {
    return true;
  }

  @Override
  public void forEach(Examples block, Memory memory, Visitor visitor) {
    int[] all = Columns.all(order()).indices();
    double[] score = new double[all.length];
    rows.forEach(
        block,
        memory,
        (row, positions, values, count) -> {
          Arrays.fill(score, 0);
          Pool.add(1, positions, Arrays.copyOf(values, count), count, score);
          score[position] -= block.weight(row) * block.labels()[row] / shape;
          visitor.visit(row, all, score, all.length);
        });
  }
}
