package io.proxark.internal.io.table;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a table's columns become features. It is saved with a model, so that new data is encoded
 * alike.
 *
 * @param inputs the feature columns; empty if {@code vector} holds the features
 */
public record Schema(
    List<Input> inputs,
    @Nullable String vector,
    @Nullable String label,
    @Nullable String weight,
    @Nullable String offset)
    implements Serializable {

  /**
   * One feature column.
   *
   * @param levels for text, its values in order, each of which is a feature; null for numbers
   * @param fill what stands in for a missing number; NaN if nothing does. For text, any number
   *     means that a missing cell has no level.
   */
  public record Input(String name, @Nullable List<String> levels, double fill)
      implements Serializable {
    Stream<String> featureNames() {
      return levels == null ? Stream.of(name) : levels.stream().map(level -> name + "=" + level);
    }
  }

  public List<String> featureNames() {
    return inputs.stream().flatMap(Input::featureNames).toList();
  }
}
