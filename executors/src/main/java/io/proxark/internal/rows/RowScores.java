package io.proxark.internal.rows;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.round.Memory;
import java.util.Arrays;

/**
 * The scores of a sum over rows: each row's slope times its features.
 *
 * @param variables those that were fitted, ascending
 * @param intercept the variable that is the intercept, if it is among them
 */
public record RowScores(Residuals residuals, int[] variables, int intercept) implements Scores {
  @Override
  public int order() {
    return variables.length;
  }

  @Override
  public boolean isDense() {
    return false;
  }

  @Override
  public void forEach(Examples block, Memory memory, Visitor visitor) {
    int[] columns = Arrays.stream(variables).filter(v -> v < intercept).toArray();
    Matrix.RowReader reader = block.features().reader(new Columns(columns));
    int[] positions = new int[variables.length];
    double[] values = new double[variables.length];
    residuals.forEach(
        block,
        memory,
        (row, weight, y, eta, terms) -> {
          int count = reader.read(row, positions, values);
          if (columns.length < variables.length) {
            positions[count] = columns.length;
            values[count++] = 1;
          }
          for (int k = 0; k < count; k++) {
            values[k] *= weight * terms.slope[0];
          }
          visitor.visit(row, positions, values, count);
        });
  }
}
