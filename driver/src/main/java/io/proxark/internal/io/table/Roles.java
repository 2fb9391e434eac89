package io.proxark.internal.io.table;

import io.proxark.internal.check.Names;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the user says of a table's columns.
 *
 * @param formula null if the other components choose the features
 * @param label null to take the column named so, or else the last one
 * @param event the column that says whether a survival time ended in its event
 * @param only the feature columns in their order, whatever other role they have; empty for all that
 *     have none
 * @param categorical columns that become levels, whatever they hold
 * @param hashed by column, the number of features that it is hashed into
 * @param keys by column, the names of its slopes; {@code *} stands for all features
 */
public record Roles(
    Target target,
    @Nullable String formula,
    @Nullable String label,
    @Nullable String weight,
    @Nullable String offset,
    @Nullable String event,
    @Nullable String stratum,
    List<String> clusters,
    List<String> only,
    List<String> excluded,
    List<String> categorical,
    Map<String, Integer> hashed,
    Map<String, List<String>> keys,
    Missing missing) {
  /** What the label has to hold. */
  public enum Target {
    /** There is no label. */
    NONE,
    NUMBERS,
    CLASSES,
    /** Classes if it holds words. */
    EITHER
  }

  /** What to do with missing cells. */
  public enum Missing {
    ERROR,
    DROP,
    MEAN;

    public static Missing named(String name) {
      return Names.choose("way to treat missing cells", name, values());
    }
  }

  /** With every column but these as a feature, or as the label. */
  public static Roles allBut(List<String> excluded, Target target, Missing missing) {
    return new Roles(
        target, null, null, null, null, null, null, List.of(), List.of(), excluded, List.of(),
        Map.of(), Map.of(), missing);
  }
}
