package io.proxark.internal.data;

import io.proxark.internal.linalg.TileBuilder;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** Packs rows as they are read. Each row needs its features and one call of {@link #add}. */
public final class ExamplesBuilder {
  private final TileBuilder features = new TileBuilder();
  private final DoubleStream.Builder labels = DoubleStream.builder();
  private DoubleStream.@Nullable Builder weights;
  private DoubleStream.@Nullable Builder offsets;
  private final Map<Double, String> spellings = new HashMap<>();

  /** The last two labels that were new to this cache, which spares two classes a lookup a row. */
  private final double[] spelt = {Double.NaN, Double.NaN};

  private int rows;
  private final Map<String, Gaps.Tally> missing = new LinkedHashMap<>();
  private final Map<String, Gaps.Tally> unknown = new LinkedHashMap<>();
  private long rowsWithGaps;

  public TileBuilder features() {
    return features;
  }

  public void add(double label, double weight, double offset) {
    labels.add(label + 0.0); // −0 and 0 are one class.
    weights = with(weights, weight, 1);
    offsets = with(offsets, offset, 0);
    rows++;
  }

  /** A column is null for as long as all its rows have the usual value. */
  private DoubleStream.@Nullable Builder with(
      DoubleStream.@Nullable Builder column, double value, double usual) {
    if (column != null || value == usual) {
      return column == null ? null : column.add(value);
    }
    DoubleStream.Builder begun = DoubleStream.builder();
    DoubleStream.generate(() -> usual).limit(rows).forEach(begun);
    return begun.add(value);
  }

  /** Remembers how a label was written, so that results can use the user's own class names. */
  public void spell(double label, Supplier<String> text) {
    if (label != spelt[0] && label != spelt[1] && spellings.size() <= Labels.MOST_CLASSES) {
      spelt[1] = spelt[0];
      spelt[0] = label;
      spellings.computeIfAbsent(label + 0.0, key -> text.get());
    }
  }

  /** Counts a row that lacks the cells of these columns. */
  public void noteGaps(List<String> columns, Supplier<String> place) {
    rowsWithGaps++;
    columns.forEach(column -> Gaps.add(missing, column, place));
  }

  public void noteUnknown(String column, Supplier<String> level) {
    Gaps.add(unknown, column, level);
  }

  public Examples build(int columns) {
    return new Examples(
        features.build(columns),
        labels.build().toArray(),
        weights != null ? weights.build().toArray() : null,
        offsets != null ? offsets.build().toArray() : null,
        spellings,
        new Gaps(rowsWithGaps, missing, unknown),
        Sides.NONE);
  }
}
