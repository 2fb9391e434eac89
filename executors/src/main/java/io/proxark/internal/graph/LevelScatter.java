package io.proxark.internal.graph;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.stream.IntStream;

/** The number and the means of some rows, and the sum of the outer products of their deviations. */
public record LevelScatter(double count, double[] means, DenseMatrix products)
    implements Serializable {
  /** Of so many columns from the first on, in two passes. */
  public static LevelScatter of(Examples block, int first, int n) {
    double[] sums = block.features().adjoint(Vectors.filled(block.count(), 1));
    double[] means =
        Vectors.of(n, j -> first + j < sums.length ? sums[first + j] / block.count() : 0);
    return new LevelScatter(block.count(), means, around(block, first, means));
  }

  /** The weighted products of the rows' deviations from these means. */
  public static DenseMatrix around(Examples block, int first, double[] means) {
    int n = means.length;
    Matrix.RowReader reader =
        block.features().reader(new Columns(IntStream.range(first, first + n).toArray()));
    int[] all = Columns.all(n).indices();
    int[] positions = new int[n];
    double[] values = new double[n];
    Gram gram = new Gram(n);
    for (int i = 0; i < block.count(); i++) {
      double[] centred = Vectors.times(-1, means);
      for (int k = 0, count = reader.read(i, positions, values); k < count; k++) {
        centred[positions[k]] += values[k];
      }
      gram.add(block.weight(i), all, centred, n);
    }
    return gram.matrix();
  }

  public LevelScatter merge(LevelScatter other) {
    double both = count + other.count;
    double[] apart = Vectors.minus(other.means, means);
    return new LevelScatter(
        both,
        Vectors.plus(means, other.count / both, apart),
        DenseMatrix.of(
            apart.length,
            apart.length,
            (i, j) ->
                products.get(i, j)
                    + other.products.get(i, j)
                    + count * other.count / both * (apart[i] * apart[j])));
  }
}
