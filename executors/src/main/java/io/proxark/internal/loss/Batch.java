package io.proxark.internal.loss;

import io.proxark.internal.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Rows that a loss evaluates together. Short loops over many rows run twice as fast as one long
 * chain of operations for each row. The arrays may be longer than the rows need.
 */
public final class Batch {
  public final int outputs;
  public int count;
  public final double[] weights;
  public final double[] responses;
  public final double[] multipliers;

  /** By row and then by output, like the slopes and the curvatures. */
  public final double[] eta;

  /** These are filled in, each as in {@link RowLoss.Terms}. A row of weight 0 may be left out. */
  public final double[] values;

  public final double[] excesses;
  public final double[] slacks;
  public final double[] gains;
  public final double[] slopes;
  public final double[] curvatures;

  /** The rows of weight 0, and the logarithms of the responses. Several points share them. */
  private final int[] unweighted;

  private int unweightedCount = -1;
  private double @Nullable [] logs;

  /** With room for that many rows. */
  public Batch(int room, int outputs) {
    this.outputs = outputs;
    unweighted = new int[room];
    weights = new double[room];
    responses = new double[room];
    multipliers = new double[room];
    eta = new double[room * outputs];
    values = new double[room];
    excesses = new double[room];
    slacks = new double[room];
    gains = new double[room];
    slopes = new double[room * outputs];
    curvatures = new double[room * outputs];
  }

  /** Begins other rows, whose weights and responses are then to be filled in. */
  public void begin(int rows) {
    count = rows;
    unweightedCount = -1;
    logs = null;
  }

  /** {@link Logarithms#ofLabel} of each response. */
  double[] logs() {
    double[] known = logs;
    if (known == null) {
      known = new double[count];
      for (int i = 0; i < count; i++) {
        known[i] = Logarithms.ofLabel(responses[i]);
      }
      logs = known;
    }
    return known;
  }

  /** Sets the terms of the rows of weight 0 to 0, since they may be no numbers. */
  public void clearUnweighted() {
    if (unweightedCount < 0) {
      // Without a branch, which for a fold could not be predicted.
      int found = 0;
      for (int i = 0; i < count; i++) {
        unweighted[found] = i;
        found += 1 - Vectors.isNonzero(weights[i]);
      }
      unweightedCount = found;
    }
    for (int k = 0; k < unweightedCount; k++) {
      int i = unweighted[k];
      values[i] = 0;
      excesses[i] = 0;
      slacks[i] = 0;
      gains[i] = 0;
      for (int at = i * outputs; at < (i + 1) * outputs; at++) {
        slopes[at] = 0;
        curvatures[at] = 0;
      }
    }
  }

  /** Adds a row that a smooth loss has evaluated, for which there must be room. */
  public void add(double weight, double y, double[] own, RowLoss.Terms terms) {
    weights[count] = weight;
    responses[count] = y;
    if (outputs == 1) {
      eta[count] = own[0];
      set(count++, terms);
    } else {
      System.arraycopy(own, 0, eta, count * outputs, outputs);
      setAll(count++, terms);
    }
  }

  private void setAll(int row, RowLoss.Terms terms) {
    values[row] = terms.value;
    excesses[row] = terms.excess;
    System.arraycopy(terms.slope, 0, slopes, row * outputs, outputs);
    System.arraycopy(terms.curvature, 0, curvatures, row * outputs, outputs);
  }

  /** For a smooth loss with one output. */
  void set(int row, RowLoss.Terms terms) {
    values[row] = terms.value;
    excesses[row] = terms.excess;
    slopes[row] = terms.slope[0];
    curvatures[row] = terms.curvature[0];
  }

  void evaluateEach(RowLoss loss) {
    RowLoss.Terms terms = new RowLoss.Terms(outputs);
    double[] own = new double[outputs];
    for (int i = 0; i < count; i++) {
      if (weights[i] == 0) {
        continue;
      }
      if (outputs == 1) {
        own[0] = eta[i];
        loss.evaluate(responses[i], own, multipliers[i], terms);
        set(i, terms);
        slacks[i] = terms.slack;
        gains[i] = terms.gain;
      } else {
        System.arraycopy(eta, i * outputs, own, 0, outputs);
        loss.evaluate(responses[i], own, multipliers[i], terms);
        setAll(i, terms);
      }
    }
  }
}
