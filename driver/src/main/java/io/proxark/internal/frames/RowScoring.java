package io.proxark.internal.frames;

import io.proxark.internal.io.table.FrameCells;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.stored.Outputs;
import io.proxark.internal.stored.RowScorer;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.terms.Entries;
import io.proxark.internal.text.NumberStyle;
import io.proxark.spi.InvalidInputException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Scores the internal rows of a query. Each task has its own copy, but two queries on the driver
 * may share one.
 */
final class RowScoring implements RowFunction {
  private static final long serialVersionUID = 1L;

  /** In place of a key, for the outputs. */
  static final int OUTPUTS = -1;

  private final StoredModel model;
  private final Outputs outputs;
  private final boolean skips;
  private final DataType[] types;
  private final int key;
  private transient @Nullable Reader reader;

  /**
   * @param types of the model's columns, and for the outputs then of each key's coefficients
   * @param key whose level is wanted
   */
  RowScoring(StoredModel model, Outputs outputs, boolean skips, List<DataType> types, int key) {
    this.model = model;
    this.outputs = outputs;
    this.skips = skips;
    this.types = types.toArray(DataType[]::new);
    this.key = key;
  }

  @Override
  public DataType type() {
    return key == OUTPUTS ? FrameScoring.schema(outputs) : DataTypes.StringType;
  }

  @Override
  public synchronized @Nullable Object apply(InternalRow row) {
    reader = reader == null ? new Reader() : reader;
    try {
      return reader.of(row);
    } catch (InvalidInputException e) {
      throw Keywords.reworded(e);
    }
  }

  private final class Reader {
    private final RowScorer scorer = new RowScorer(model, skips);
    private final FrameCells cells = new FrameCells(Columns.all(types.length).indices(), types);
    private final Entries entries = new Entries();
    private final RowScorer.Levels levels =
        (own, level) -> cells.vector(scorer.columns().size() + own);

    /** By its name, a class as the query holds it. */
    private final Map<String, Object> classes = new HashMap<>();

    Reader() {
      boolean numbered = FrameScoring.isNumbered(outputs);
      for (String name : outputs.classes()) {
        classes.put(name, numbered ? NumberStyle.PLAIN.parse(name) : UTF8String.fromString(name));
      }
    }

    @Nullable Object of(InternalRow row) {
      cells.moveTo(row);
      if (key != OUTPUTS) {
        return UTF8String.fromString(scorer.level(key, cells));
      }
      @Nullable Object[] found = scorer.score(cells, levels, outputs, entries);
      found[0] = found[0] instanceof String name ? classes.get(name) : found[0];
      return new GenericInternalRow(found);
    }
  }

  @Override
  public String toString() {
    return key == OUTPUTS ? "prediction" : "level";
  }
}
