package io.proxark.internal.lowrank;

import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of a table of numbers.
 *
 * @param ids by kept column, its cells as they are stored
 * @param cells NaN where one is missing
 */
public record Rows(List<List<@Nullable String>> ids, DenseMatrix cells) implements Serializable {

  public Rows with(double[] values) {
    return new Rows(ids, new DenseMatrix(cells.rows(), cells.columns(), values));
  }

  public long fingerprint() {
    return 31L * Arrays.hashCode(cells.values()) + ids.hashCode();
  }

  Panels panels() {
    return new Panels(cells);
  }

  /** An empty sum for matrices of this shape. */
  Gram gram() {
    return new Gram(cells.columns(), cells.rows());
  }

  /** Adds XᵀX for some whole rows X. */
  void addTo(Gram gram, double[] rows) {
    int[] all = Columns.all(cells.columns()).indices();
    for (int at = 0; at < rows.length; at += all.length) {
      gram.add(1, rows, at, all);
    }
  }
}
