package io.proxark.internal.data;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import java.io.Serializable;

/**
 * All that the driver needs to know of the data, from one pass.
 *
 * @param entries how many feature values are stored
 * @param response the moments of two columns: the label less the offset, and the offset
 * @param usesColumnZero whether a sparse file numbers its features from 0
 */
public record Summary(
    long rows,
    long entries,
    Moments features,
    Moments response,
    Labels labels,
    boolean usesColumnZero,
    Gaps gaps)
    implements Serializable {

  public static Summary of(Examples examples) {
    Matrix matrix = examples.features();
    Checks.fitsInMemory("a model with " + matrix.columns() + " features", 32.0 * matrix.columns());
    DenseMatrix response =
        DenseMatrix.of(
            examples.count(),
            2,
            (i, j) -> j == 0 ? examples.labels()[i] - examples.offset(i) : examples.offset(i));
    Moments features = Moments.of(matrix, examples::weight);
    return new Summary(
        examples.count(),
        matrix.size(),
        features,
        Moments.of(response, examples::weight),
        Labels.of(examples),
        matrix.columns() > 0 && (features.means()[0] != 0 || features.squares()[0] != 0),
        examples.gaps());
  }

  public Summary merge(Summary later) {
    return new Summary(
        rows + later.rows,
        entries + later.entries,
        features.merge(later.features),
        response.merge(later.response),
        labels.merge(later.labels),
        usesColumnZero || later.usesColumnZero,
        gaps.merge(later.gaps));
  }

  public int columns() {
    return features.means().length;
  }

  public double weight() {
    return features.weight();
  }
}
