package io.proxark.internal.io.table;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.Storage;
import io.proxark.internal.round.Round;
import io.proxark.internal.syntax.Node.Kind;
import io.proxark.internal.text.Cells;
import io.proxark.internal.text.NumberStyle;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.catalyst.catalog.ExternalCatalogUtils;
import org.jspecify.annotations.Nullable;

/**
 * A table of files in folders such as zip=01234, each of which is a column too. It is read as a
 * column of a CSV file would be, whatever the format of the files.
 *
 * @param added the columns of the folders, but for those that the files have themselves
 * @param depth how many names of a file's path belong to the location, and so are no columns
 */
record PartitionedTable(Table table, List<Column> added, int depth) implements WiderTable {
  /** How Hive and Spark name the folder of a null. */
  private static final String NULL = "__HIVE_DEFAULT_PARTITION__";

  /** The table itself if no folder below the root is a column. */
  static Table of(Table table, List<InputFile> files, int depth) {
    Map<String, Boolean> numeric = new LinkedHashMap<>();
    for (InputFile file : files) {
      cells(Storage.pathOf(file), depth)
          .forEach(
              (name, cell) ->
                  numeric.merge(
                      name,
                      Cells.isMissing(cell) || !Double.isNaN(NumberStyle.PLAIN.parse(cell)),
                      Boolean::logicalAnd));
    }
    numeric
        .keySet()
        .removeIf(
            name ->
                table.columns().stream().anyMatch(column -> column.name().equalsIgnoreCase(name)));
    List<Column> added = new ArrayList<>();
    numeric.forEach(
        (name, numbers) -> added.add(new Column(name, numbers ? Kind.NUMBER : Kind.TEXT)));
    return added.isEmpty() ? table : new PartitionedTable(table, added, depth);
  }

  private static Map<String, String> cells(String path, int depth) {
    List<String> names = List.of(path.substring(1).split("/"));
    Map<String, String> cells = new LinkedHashMap<>();
    for (String folder : names.subList(Math.min(depth, names.size() - 1), names.size() - 1)) {
      int sign = folder.indexOf('=');
      if (sign > 0) {
        String cell = ExternalCatalogUtils.unescapePathName(folder.substring(sign + 1));
        cells.put(
            ExternalCatalogUtils.unescapePathName(folder.substring(0, sign)),
            cell.equals(NULL) ? "" : cell);
      }
    }
    return cells;
  }

  @Override
  public <B> Engine<B> scan(BitSet read, Round.Task<Cursor, B> task) {
    int first = table.columns().size();
    List<Column> own = added;
    int root = depth;
    return table.scan(
        read.get(0, first), (rows, memory) -> task.run(new Rows(rows, first, own, root), memory));
  }

  private static final class Rows extends ForwardingCursor {
    private final int first;
    private final List<Column> added;
    private final int depth;
    private String file = "";
    private List<String> cells = List.of();

    Rows(Cursor rows, int first, List<Column> added, int depth) {
      super(rows);
      this.first = first;
      this.added = added;
      this.depth = depth;
    }

    private String cell(int column) {
      if (!file.equals(file())) {
        file = file();
        Map<String, String> found = cells(file, depth);
        cells = added.stream().map(own -> found.getOrDefault(own.name(), "")).toList();
      }
      return cells.get(column - first);
    }

    @Override
    public boolean isMissing(int column) {
      if (column < first) {
        return super.isMissing(column);
      }
      return added.get(column - first).kind() == Kind.NUMBER
          ? Cells.isMissing(cell(column))
          : cell(column).isEmpty();
    }

    @Override
    public int code(int column, Coder coder) {
      return column < first ? super.code(column, coder) : coder.of(this, column);
    }

    @Override
    public double number(int column) {
      return column < first ? super.number(column) : NumberStyle.PLAIN.parse(cell(column));
    }

    @Override
    public String text(int column) {
      return column < first ? super.text(column) : Cells.trim(cell(column));
    }

    @Override
    public @Nullable String verbatim(int column) {
      return column < first ? super.verbatim(column) : cell(column).isEmpty() ? null : cell(column);
    }
  }
}
