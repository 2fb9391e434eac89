package io.proxark.internal.score;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Gaps;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.data.Sides;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.Predictor;
import io.proxark.internal.stored.KeyTerms;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A block of rows with their predictors η.
 *
 * @param labels a number, or the index of a class, or −1 for an unknown class; NaN if a row has
 *     none
 * @param weights with which the rows count in scores
 * @param eta by output and row; NaN for a row that is skipped
 * @param sides with the model's keys, and the columns that are kept
 * @param width the number of columns of the widest row
 */
public record Scored(
    double[] labels, double[] weights, double[][] eta, Sides sides, Gaps gaps, int width)
    implements Serializable {
  /** By the shared model. Columns that it never saw, as in a wider LIBSVM file, have no effect. */
  public static Scored of(LinearModel model, Examples examples) {
    Features features = model.features();
    int known = features.first() + features.count();
    Matrix matrix =
        examples.features().columns() > known
            ? TiledMatrix.select(examples.features(), Columns.all(known))
            : examples.features();
    double[] variables = new double[model.outputs() * (known + 1)];
    for (int c = 0; c < model.outputs(); c++) {
      System.arraycopy(
          model.coefficients()[c],
          0,
          variables,
          c * (known + 1) + features.first(),
          features.count());
      variables[c * (known + 1) + known] = model.intercepts()[c];
    }
    double[][] eta =
        new Predictor(Coefficients.of(variables), model.outputs()).of(matrix, examples::offset);
    return new Scored(
        examples.labels(),
        Vectors.of(examples.count(), examples::weight),
        eta,
        examples.sides(),
        examples.gaps(),
        examples.features().columns());
  }

  public int count() {
    return labels.length;
  }

  public long fingerprint() {
    return 31L * Arrays.deepHashCode(eta)
        + Stream.concat(sides.keys().stream(), sides.kept().stream())
            .map(key -> 31 * Arrays.hashCode(key.codes()) + Arrays.hashCode(key.levels().bytes()))
            .toList()
            .hashCode();
  }

  public double[] eta(int row) {
    return Vectors.of(eta.length, c -> eta[c][row]);
  }

  /** With the terms of one key. A row whose level is not in the table is counted as unknown. */
  public Scored plus(int position, KeyTerms known, LevelTable table) {
    KeyColumn key = sides.keys().get(position);
    String name = known.name();
    int terms = known.terms().size();
    require(
        key.terms() == terms || key.levels().count() == 0,
        "the key '{}' has {} slopes, but the model has {}",
        name,
        key.terms() - 1,
        terms - 1);
    int[] places = table.levels().find(key.levels());
    double[][] sum = Arrays.stream(eta).map(double[]::clone).toArray(double[][]::new);
    Map<String, Gaps.Tally> unknown = new HashMap<>();
    for (int row = 0; row < count(); row++) {
      int code = key.codes()[row];
      if (code >= 0 && places[code] >= 0) {
        for (int a = 0; a < terms * eta.length; a++) {
          sum[a % eta.length][row] +=
              table.values().get(places[code], a) * key.value(row, a / eta.length);
        }
      } else if (!Double.isNaN(eta[0][row])) {
        Gaps.add(unknown, name, () -> code < 0 ? "" : key.levels().get(code));
      }
    }
    return new Scored(
        labels, weights, sum, sides, gaps.merge(new Gaps(0, Map.of(), unknown)), width);
  }
}
