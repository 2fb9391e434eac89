package io.proxark.internal.loss;

import io.proxark.internal.data.Summary;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.stored.Link;
import io.proxark.internal.terms.Terms;
import java.util.stream.IntStream;

/** log Σ_c exp(η_c) − η_y, where y is the index of the class. */
public record Multinomial() implements Classifier {
  private record Row(int outputs) implements RowLoss {
    /** By the other classes' probabilities, which keep their digits as the own nears 1. */
    @Override
    public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
      int own = (int) y;
      double logSum = softmax(eta, terms.curvature);
      System.arraycopy(terms.curvature, 0, terms.slope, 0, outputs);
      terms.slope[own] = 0;
      double others = Vectors.sum(terms.slope);
      terms.slope[own] = -others;
      terms.value = others < 0.5 ? Logarithms.ofOnePlus(others / (1 - others)) : logSum - eta[own];
      terms.excess = terms.value;
    }

    @Override
    public boolean recedes(double y, double[] eta, double offset) {
      return IntStream.range(0, outputs).allMatch(c -> c == y || eta[c] < eta[(int) y]);
    }
  }

  /** Fills in the probabilities of the classes and returns log Σ exp(η_c). */
  public static double softmax(double[] eta, double[] probabilities) {
    double top = Double.NEGATIVE_INFINITY;
    for (double value : eta) {
      top = Math.max(top, value);
    }
    double sum = 0;
    for (int c = 0; c < eta.length; c++) {
      probabilities[c] = Exponential.of(eta[c] - top);
      sum += probabilities[c];
    }
    double share = 1 / sum;
    for (int c = 0; c < eta.length; c++) {
      probabilities[c] *= share;
    }
    return top + Math.log(sum);
  }

  @Override
  public int outputs(int classes) {
    return classes;
  }

  @Override
  public RowLoss rowLoss(int classes, double beta, double damping) {
    return new Row(classes);
  }

  @Override
  public double firstIntercept(Summary data, int output) {
    double[] logCounts = Classifier.logCounts(data.labels());
    return logCounts[output] - Vectors.sum(logCounts) / logCounts.length;
  }

  @Override
  public Link link() {
    return Link.SOFTMAX;
  }

  @Override
  public boolean hasTail() {
    return true;
  }
}
