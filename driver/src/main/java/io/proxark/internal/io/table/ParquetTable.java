package io.proxark.internal.io.table;

import io.proxark.internal.check.Checks;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.round.Round;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.SparkSession;

/** Parquet files, read through Spark. Its failures become errors that name the file. */
record ParquetTable(FrameTable frame) implements Table {
  /** How Spark 3, Spark 4 and Parquet say which file a task failed on. */
  private static final Pattern FAILED_FILE =
      Pattern.compile(
          "(?:reading|converted in|footer for) file:? (\\S+?)\\.?(?:\\s|$)|(\\S+) is not a Parquet"
              + " file");

  static ParquetTable open(
      SparkSession spark, String location, SparkPlatform platform, int blocks) {
    try {
      return new ParquetTable(
          new FrameTable(spark.read().parquet(location), location, platform, blocks));
    } catch (Exception e) {
      throw Checks.invalid(
          "{} cannot be read as Parquet: {}",
          location,
          firstLine(e instanceof AnalysisException ? e : ExceptionUtils.getRootCause(e)));
    }
  }

  private static String firstLine(Throwable failure) {
    return String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
  }

  @Override
  public String source() {
    return frame.source();
  }

  @Override
  public List<Column> columns() {
    return frame.columns();
  }

  @Override
  public <B> Engine<B> scan(Round.Task<Cursor, B> task) {
    return frame.scan(task);
  }

  /** By then Spark has retried, so the fault is a lasting one. */
  @Override
  public <T> T reading(Supplier<T> use) {
    try {
      return use.get();
    } catch (Exception e) {
      Throwable cause = ExceptionUtils.getRootCause(e);
      Matcher file = FAILED_FILE.matcher(String.valueOf(e.getMessage()));
      if (cause instanceof Error || !file.find()) {
        throw e;
      }
      throw Checks.invalid(
          "{} cannot be read as Parquet: {}. Each file must be whole, with the column types of the"
              + " first",
          file.group(file.group(1) != null ? 1 : 2).replaceFirst("^file:(//)?", ""),
          firstLine(cause));
    }
  }
}
