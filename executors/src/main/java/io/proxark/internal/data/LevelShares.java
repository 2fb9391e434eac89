package io.proxark.internal.data;

import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TileBuilder;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What stands in for a missing cell of text: the mean of its column's one-hot features, so that the
 * row gets the mean effect, whatever the levels are called.
 *
 * @param factors those that some row has no level of, ascending
 * @param shares by factor and level
 */
public record LevelShares(List<Factor> factors, List<double[]> shares) implements Serializable {
  /** Less of the weight than this is the rounding of a sum of means. */
  private static final double ROUNDING = 1e-12;

  /** A factor's fills may take this many entries, or as many as the data has if that is more. */
  private static final double MOST_ENTRIES = 1e7;

  /** Where they would take more, the commonest levels stand for all, and at least so many do. */
  private static final int FEWEST_LEVELS = 30;

  public static LevelShares of(List<Factor> all, Summary data) {
    double[] means = data.features().means();
    LevelShares found = new LevelShares(new ArrayList<>(), new ArrayList<>());
    for (Factor factor : all) {
      double lacking = 1 - Vectors.sum(Arrays.copyOfRange(means, factor.from(), factor.to()));
      if (lacking > ROUNDING) {
        double room = Math.max(MOST_ENTRIES, (double) data.entries()) / (lacking * data.rows());
        double[] shares = factor.shares(means);
        int[] commonest =
            Vectors.largest(shares, (int) Math.min(shares.length, Math.max(FEWEST_LEVELS, room)));
        double[] kept =
            Vectors.with(new double[shares.length], commonest, Vectors.select(shares, commonest));
        found.factors.add(factor);
        found.shares.add(new Factor(0, kept.length, factor.hashed()).shares(kept));
      }
    }
    return found;
  }

  public Examples fill(Examples block) {
    int width = block.features().columns();
    List<int[]> supports = shares.stream().map(Vectors::support).toList();
    Matrix.RowReader reader = block.features().reader(Columns.all(width));
    int[] positions = new int[width];
    double[] values = new double[width];
    int[] newPositions = new int[width];
    double[] newValues = new double[width];
    TileBuilder copy = new TileBuilder();
    for (int row = 0; row < block.count(); row++) {
      int stored = reader.read(row, positions, values);
      int length = 0;
      for (int f = 0, k = 0; f <= factors.size(); f++) {
        for (; k < stored && (f == factors.size() || positions[k] < factors.get(f).to()); k++) {
          newPositions[length] = positions[k];
          newValues[length] = values[k];
          length += values[k] == 0 ? 0 : 1;
        }
        if (f < factors.size()
            && (length == 0 || newPositions[length - 1] < factors.get(f).from())) {
          for (int level : supports.get(f)) {
            newPositions[length] = factors.get(f).from() + level;
            newValues[length++] = shares.get(f)[level];
          }
        }
      }
      copy.addSparse(newPositions, newValues, length);
    }
    return block.withFeatures(copy.build(width));
  }
}
