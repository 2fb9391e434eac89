package io.proxark.internal.rows;

import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A model in the units of the stored data, packed to travel. Variable c·width + j is the
 * coefficient of column j for output c, and each output's last variable is its intercept.
 *
 * @param support where the values belong; null if they are all there
 */
public record Coefficients(int length, int @Nullable [] support, double[] values)
    implements Serializable {
  public static Coefficients of(double[] variables) {
    if (3L * Vectors.nonzeros(variables) >= 2L * variables.length) {
      return new Coefficients(variables.length, null, variables);
    }
    int[] support = Vectors.support(variables);
    return new Coefficients(variables.length, support, Vectors.select(variables, support));
  }

  /** As the outputs of one model. */
  static Coefficients joined(List<Coefficients> models) {
    if (models.size() == 1) {
      return models.get(0);
    }
    double[] all = models.stream().flatMapToDouble(model -> Arrays.stream(model.dense())).toArray();
    return new Coefficients(all.length, null, all);
  }

  public double[] dense() {
    return support == null ? values : Vectors.with(new double[length], support, values);
  }

  /** Equal for equal models. */
  public Object key() {
    return List.of(
        length, IntBuffer.wrap(support == null ? new int[0] : support), DoubleBuffer.wrap(values));
  }
}
