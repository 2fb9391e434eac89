package io.proxark.internal.rows;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import java.io.Serializable;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Some columns of the rows, for the many passes that one working set needs. A block copies them
 * once, and gives the copy up if memory runs short.
 *
 * @param columns ascending; null for all
 */
public record Narrowing(int @Nullable [] columns) implements Serializable {
  public static final Narrowing NONE = new Narrowing(null);

  /** To the columns that the variables use. */
  public static Narrowing to(int[] variables, int width) {
    BitSet used = new BitSet(width);
    Arrays.stream(variables).forEach(v -> used.set(v % width));
    used.clear(width - 1);
    return used.cardinality() == width - 1 ? NONE : new Narrowing(used.stream().toArray());
  }

  /** This if it leaves a quarter of the columns at most, and else none: a copy costs memory. */
  public Narrowing ifSmall(int width) {
    return columns == null || 4L * columns.length > width ? NONE : this;
  }

  /** The variables that are left, ascending: those of the columns, and the intercepts. */
  public int[] variables(Standardization units) {
    if (columns == null) {
      return Columns.all(units.size()).indices();
    }
    int[] kept = new int[units.outputs() * (columns.length + 1)];
    for (int k = 0; k < kept.length; k++) {
      int j = k % (columns.length + 1);
      kept[k] =
          k / (columns.length + 1) * units.width()
              + (j < columns.length ? columns[j] : units.width() - 1);
    }
    return kept;
  }

  public Standardization of(Standardization units) {
    if (columns == null) {
      return units;
    }
    int[] first = Arrays.copyOf(variables(units), columns.length + 1);
    return new Standardization(
        Vectors.select(units.centres(), first),
        Vectors.select(units.scales(), first),
        units.outputs());
  }

  public Examples of(Examples examples, Memory memory) {
    if (columns == null) {
      return examples;
    }
    return examples.withFeatures(
        memory.spare(
            "narrowed",
            IntBuffer.wrap(columns),
            () -> TiledMatrix.select(examples.features(), new Columns(columns))));
  }
}
