package io.proxark.internal.rows;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Response;
import io.proxark.internal.loss.Likelihood;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import java.io.Serializable;

/**
 * What the rows of a likelihood leave at a fitted point.
 *
 * @param predictors gives a block's η, less the shift of the response
 */
public record Residuals(
    Likelihood loss, Response response, Round.Task<Examples, double[][]> predictors)
    implements Serializable {

  /** Sees a row of positive weight. */
  public interface RowVisitor {
    void visit(int row, double weight, double y, double eta, RowLoss.Terms terms);
  }

  public void forEach(Examples block, Memory memory, RowVisitor visitor) {
    double[] eta = predictors.run(block, memory)[0];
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
  public double[] statistics(Examples block, Memory memory) {
    double[] sums = new double[2];
    forEach(
        block,
        memory,
        (row, weight, y, eta, terms) -> {
          sums[0] += 2 * weight * terms.excess;
          sums[1] += weight * loss.pearson(eta, terms.slope[0]);
        });
    return sums;
  }

  public double logLikelihood(Examples block, Memory memory, Likelihood.Deviance fit) {
    double[] eta = predictors.run(block, memory)[0];
    double shared = loss.normalizer(fit);
    double sum = 0;
    for (int row = 0; row < block.count(); row++) {
      double weight = block.weight(row);
      if (weight > 0) {
        double y = response.of(block.labels()[row]);
        sum += loss.logLikelihood(y, eta[row], weight, fit) + weight * shared;
      }
    }
    return sum;
  }
}
