package io.proxark.internal.rows;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Response;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.loss.Likelihood;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.round.Memory;
import java.util.Arrays;

/**
 * What the rows of a likelihood leave at a fitted point.
 *
 * @param variables those that were fitted, ascending
 */
public record Residuals(Likelihood loss, Response response, Coefficients point, int[] variables)
    implements Scores {

  /** Sees a row of positive weight. */
  private interface RowVisitor {
    void visit(int row, double weight, double y, double eta, RowLoss.Terms terms);
  }

  private void forEachRow(Examples block, RowVisitor visitor) {
    double[] eta = new Predictor(point, 1).of(block.features(), block::offset)[0];
    RowLoss.Terms terms = new RowLoss.Terms(1);
    double[] own = new double[1];
    for (int row = 0; row < block.count(); row++) {
      if (block.weight(row) > 0) {
        double y = response.of(block.labels()[row]);
        own[0] = eta[row];
        loss.evaluate(y, own, 0, terms);
        visitor.visit(row, block.weight(row), y, eta[row], terms);
      }
    }
  }

  /** The deviance, and Pearson's statistic. */
  public double[] statistics(Examples block) {
    double[] sums = new double[2];
    forEachRow(
        block,
        (row, weight, y, eta, terms) -> {
          sums[0] += 2 * weight * terms.excess;
          sums[1] += weight * loss.pearson(eta, terms.slope[0]);
        });
    return sums;
  }

  public double logLikelihood(Examples block, Likelihood.Deviance fit) {
    double[] sum = new double[1];
    forEachRow(
        block, (row, weight, y, eta, terms) -> sum[0] += loss.logLikelihood(y, eta, weight, fit));
    return sum[0];
  }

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
    int[] columns = Arrays.stream(variables).filter(v -> v < point.length() - 1).toArray();
    Matrix.RowReader reader = block.features().reader(new Columns(columns));
    int[] positions = new int[variables.length];
    double[] values = new double[variables.length];
    forEachRow(
        block,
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
