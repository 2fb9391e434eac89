package io.proxark.internal.io.table;

import io.proxark.internal.check.Checks;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.io.Storage;
import io.proxark.internal.round.Round;
import io.proxark.spi.InvalidInputException;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.Partition;
import org.apache.spark.SparkThrowable;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.execution.datasources.FilePartition;
import org.apache.spark.sql.execution.datasources.PartitionedFile;

/**
 * A table that Spark reads, with its rows in the order of its files. Its failures become errors
 * that name the file.
 *
 * @param kind as what it is read, in messages
 * @param noLabels columns that are last only by the format's habit, such as those of partitions
 */
record SourceTable(FrameTable frame, String kind, Set<String> noLabels) implements Table {
  /** How Spark 3, Spark 4 and Parquet say which file a task failed on. */
  private static final Pattern FAILED_FILE =
      Pattern.compile(
          "(?:reading|converted in|footer for) file:? (\\S+?)\\.?(?:\\s|$)|(\\S+) is not a Parquet"
              + " file");

  static InvalidInputException unreadable(String source, String kind, Throwable failure) {
    Throwable cause =
        failure instanceof SparkThrowable known
                && failure.getCause() instanceof ClassNotFoundException
            ? (Throwable) known
            : ExceptionUtils.getRootCause(failure);
    return Checks.invalid(
        "{} cannot be read as {}: {}{}",
        source,
        kind,
        String.valueOf((failure instanceof AnalysisException ? failure : cause).getMessage())
            .lines()
            .findFirst()
            .orElse(""),
        kind.equals(SparkSources.PARQUET)
            ? ". Each file must be whole, and a column must have one type in all of them"
            : "");
  }

  @Override
  public String source() {
    return frame.source();
  }

  @Override
  public Platform platform() {
    return frame.platform();
  }

  @Override
  public List<Column> columns() {
    return frame.columns();
  }

  @Override
  public boolean mayBeLabel(Column column) {
    return Table.super.mayBeLabel(column) && !noLabels.contains(column.name());
  }

  @Override
  public <B> Engine<B> scan(BitSet read, Round.Task<Cursor, B> task) {
    return frame.scan(read, task, SourceTable::inFileOrder);
  }

  /** Spark puts the largest splits first. */
  private static int[] inFileOrder(JavaRDD<?> rows) {
    List<Partition> partitions = rows.partitions();
    IntStream positions = IntStream.range(0, partitions.size());
    if (!partitions.stream()
        .allMatch(
            partition -> partition instanceof FilePartition splits && splits.files().length == 1)) {
      return positions.toArray();
    }
    List<PartitionedFile> splits =
        partitions.stream().map(partition -> ((FilePartition) partition).files()[0]).toList();
    Comparator<Integer> byName =
        Comparator.comparing(p -> splits.get(p).toPath().toString(), Storage.BY_NAME);
    return positions
        .boxed()
        .sorted(byName.thenComparingLong(p -> splits.get(p).start()))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /** By then Spark has retried, so the fault is a lasting one. */
  @Override
  public <T> T reading(Supplier<T> use) {
    try {
      return use.get();
    } catch (Exception e) {
      Matcher file = FAILED_FILE.matcher(String.valueOf(e.getMessage()));
      if (ExceptionUtils.getRootCause(e) instanceof Error || !file.find()) {
        throw e;
      }
      throw unreadable(
          file.group(file.group(1) != null ? 1 : 2).replaceFirst("^file:(//)?", ""), kind, e);
    }
  }
}
