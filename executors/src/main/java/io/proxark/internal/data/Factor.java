package io.proxark.internal.data;

import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The one-hot features of a column, from one up to another.
 *
 * @param hashed whether they are buckets, which have no order
 */
public record Factor(int from, int to, boolean hashed) implements Serializable {
  /** The weighted share of the rows that has each level, among those that have one. */
  public double[] shares(double[] means) {
    double[] own = Arrays.copyOfRange(means, from, to);
    double all = Vectors.sum(own);
    return Vectors.map(own, mean -> Vectors.ratio(mean, all));
  }
}
