package io.proxark.internal.score;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Response;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.Features;
import io.proxark.internal.round.Round;
import io.proxark.internal.stored.Link;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Actual against expected: weighted means of the labels and of their predictions.
 *
 * @param sums Σ w, Σ w·label and Σ w·prediction, each by bin of the predictor and then by feature
 */
public record Experience(double[] sums, int features) {
  /** Bins are this many to a factor e of the distance from the mean η. */
  private static final int RESOLUTION = 64;

  /** They tell distances apart from this share of the spread of η, up to a million times that. */
  private static final double NEAREST = 1e-3;

  private static final int HALF = 14 * RESOLUTION;
  private static final int BINS = 2 * HALF + 1;
  private static final int TENTHS = 10;

  /** Some rows. */
  public record Group(double weight, double actual, double expected) {}

  /**
   * In one round. Rows are ranked by η less the offset, and so by their rate.
   *
   * @param centre about the mean of that
   */
  public static Experience of(
      Engine<Examples> rows,
      Design design,
      Round.Task<Examples, double[][]> predictors,
      double centre) {
    Response response = design.response();
    Link link = design.family().link();
    double unit = NEAREST * design.spread();
    Features known = design.data().features();
    int features = known.factors().isEmpty() ? 0 : known.count();
    int length = BINS + features;
    return new Experience(
        rows.run(
            Round.sum(
                "actual and expected",
                Round.Access.NONE,
                3L * length,
                (block, memory) -> {
                  double[] eta = predictors.run(block, memory)[0];
                  double[][] byRow = new double[3][eta.length];
                  double[] sums = new double[3 * length];
                  for (int row = 0; row < eta.length; row++) {
                    double weight = block.weight(row);
                    double y = response.of(block.labels()[row]);
                    byRow[0][row] = weight;
                    byRow[1][row] =
                        weight * (response.signed() ? Math.max(0, y) : y + response.shift());
                    byRow[2][row] =
                        weight == 0 ? 0 : weight * link.mean(eta[row] + response.shift());
                    double distance = eta[row] - block.offset(row) - centre;
                    int step =
                        (int) Math.min(HALF, RESOLUTION * Math.log1p(Math.abs(distance) / unit));
                    for (int k = 0; k < byRow.length; k++) {
                      sums[k * length + HALF + (distance < 0 ? -step : step)] += byRow[k][row];
                    }
                  }
                  for (int k = 0; features > 0 && eta.length > 0 && k < byRow.length; k++) {
                    System.arraycopy(
                        block.features().adjoint(byRow[k]), 0, sums, k * length + BINS, features);
                  }
                  return sums;
                })),
        features);
  }

  private Group over(int from, int to) {
    double[] totals =
        Vectors.of(
            3,
            k ->
                Vectors.sum(
                    Arrays.copyOfRange(
                        sums, k * (BINS + features) + from, k * (BINS + features) + to)));
    return new Group(totals[0], totals[1] / totals[0], totals[2] / totals[0]);
  }

  /** The rows of a level, which is this feature. */
  public Group ofLevel(int feature) {
    return over(BINS + feature, BINS + feature + 1);
  }

  /**
   * By rising prediction. Rows with one prediction stay together, so there may be fewer than ten.
   */
  public List<Group> deciles() {
    double tenth = over(0, BINS).weight / TENTHS;
    List<Group> groups = new ArrayList<>();
    double before = 0;
    int from = 0;
    int open = -1;
    for (int bin = 0; bin < BINS; before += sums[bin++]) {
      int decile = (int) ((before + sums[bin] / 2) / tenth);
      if (sums[bin] > 0 && decile != open) {
        if (open >= 0) {
          groups.add(over(from, bin));
        }
        from = bin;
        open = decile;
      }
    }
    groups.add(over(from, BINS));
    return groups;
  }
}
