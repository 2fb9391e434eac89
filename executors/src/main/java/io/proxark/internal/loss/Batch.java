package io.proxark.internal.loss;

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

  /** With room for that many rows. */
  public Batch(int room, int outputs) {
    this.outputs = outputs;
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

  /** Sets the terms of the rows of weight 0 to 0, since they may be no numbers. */
  public void clearUnweighted() {
    for (int i = 0; i < count; i++) {
      if (weights[i] == 0) {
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
