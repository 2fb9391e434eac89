package io.proxark.internal.io.table;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.Secrets;
import io.proxark.internal.io.Storage;
import java.net.URI;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.DataSource;
import org.apache.spark.sql.execution.datasources.FileFormat;
import org.apache.spark.sql.execution.datasources.v2.FileDataSourceV2;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;

/** Opens what Spark reads: Parquet, any other data source, or a table of the catalog. */
public final class SparkSources {
  static final String PARQUET = "Parquet";

  /** What marks a folder whose files are not simply its rows, with the format that reads it. */
  private static final Map<String, String> LOGS =
      Map.of("_delta_log", "delta", ".hoodie", "hudi", "metadata/version-hint.text", "iceberg");

  /** Spark's own bounds on the bytes of a split. */
  private static final long SMALLEST_SPLIT = 4L << 20;

  private static final long LARGEST_SPLIT = 128L << 20;

  /** So many files are read one by one to find that which does not fit. */
  private static final int MOST_SUSPECTS = 1000;

  private SparkSources() {}

  /** Refuses a folder of a table format, whose files may include rows that were removed. */
  static void refuseLogs(Storage storage, String location, List<InputFile> files) {
    boolean iceberg =
        files.stream().anyMatch(file -> file.name().matches(".*/metadata/[^/]*\\.metadata\\.json"));
    Optional<String> log =
        files.size() == 1 && files.get(0).name().equals(location)
            ? Optional.empty()
            : storage.findAbove(files.get(0), LOGS.keySet());
    String format = iceberg ? "iceberg" : log.map(LOGS::get).orElse("");
    require(
        format.isEmpty(),
        "{} belongs to a {} table, whose files may hold rows that were removed. Read it with"
            + " --format {} or --table, with its jar given to Spark",
        location,
        format,
        format);
  }

  /**
   * A session that gives each split of a file a partition of its own, so that they can be put in
   * order.
   */
  private static SparkSession session(Tables.Host host, long bytes) {
    SparkSession own = host.spark().newSession();
    String split =
        Long.toString(
            Math.max(
                SMALLEST_SPLIT, Math.min(LARGEST_SPLIT, bytes / host.sparkPlatform().cores())));
    own.conf().set("spark.sql.files.maxPartitionBytes", split);
    own.conf().set("spark.sql.files.openCostInBytes", split);
    own.conf().unset("spark.sql.files.maxPartitionNum");
    own.conf().set("spark.sql.legacy.parquet.nanosAsLong", true);
    return own;
  }

  /** Whether a data source of Spark reads plain files, and so can be given a folder of them. */
  static boolean readsFiles(Tables.Host host, String format) {
    try {
      Class<?> source = DataSource.lookupDataSource(format, host.spark().sessionState().conf());
      return FileFormat.class.isAssignableFrom(source)
          || FileDataSourceV2.class.isAssignableFrom(source);
    } catch (Exception unknown) {
      // Opening it says why.
      return false;
    }
  }

  /** All files below the location, with the columns of them all, but not those of their folders. */
  static Table ofFiles(
      Tables.Host host,
      String location,
      List<InputFile> files,
      String format,
      ReadOptions options) {
    long bytes = files.stream().mapToLong(InputFile::length).sum();
    SparkSession spark = session(host, bytes);
    Dataset<Row> frame;
    try {
      frame =
          spark
              .read()
              .format(format)
              .option("mergeSchema", true)
              .option("recursiveFileLookup", true)
              .options(options.ofSource())
              .load(location);
    } catch (Exception e) {
      throw SourceTable.unreadable(firstMisfit(spark, format, files).orElse(location), format, e);
    }
    Set<String> read =
        Arrays.stream(frame.inputFiles())
            .map(uri -> URI.create(uri).getPath())
            .collect(Collectors.toSet());
    for (InputFile file : files) {
      require(
          !options.ofSource().isEmpty() || read.contains(Storage.pathOf(file)),
          "{} would be left out, since Spark does not count it among the files of {}. Put it in a"
              + " folder like the others, or name the files with a glob",
          file.name(),
          location);
    }
    ParquetFooter footer =
        format.equals(PARQUET) ? ParquetFooter.of(spark, files.get(0)) : ParquetFooter.NONE;
    FrameTable table =
        new FrameTable(
            footer.withTimes(frame),
            Secrets.hide(location),
            host.sparkPlatform(),
            host.blocking(Tables.COMPRESSION * bytes, host.sparkPlatform()));
    return new SourceTable(table, format, noLabels(frame, footer.index()));
  }

  private static Optional<String> firstMisfit(
      SparkSession spark, String format, List<InputFile> files) {
    Map<String, DataType> types = new HashMap<>();
    for (InputFile file : files.subList(0, Math.min(files.size(), MOST_SUSPECTS))) {
      try {
        for (StructField field : spark.read().format(format).load(file.uri()).schema().fields()) {
          if (!types
              .computeIfAbsent(field.name(), name -> field.dataType())
              .sameType(field.dataType())) {
            return Optional.of(file.name());
          }
        }
      } catch (Exception unreadable) {
        return Optional.of(file.name());
      }
    }
    return Optional.empty();
  }

  private static Set<String> noLabels(Dataset<Row> frame, List<String> more) {
    Pattern folder = Pattern.compile("/([^/=]+)=[^/]*(?=/)");
    Stream<String> partitions =
        Arrays.stream(frame.inputFiles())
            .limit(1)
            .flatMap(uri -> folder.matcher(URI.create(uri).getPath()).results())
            .map(match -> match.group(1));
    return Stream.concat(partitions, more.stream()).collect(Collectors.toSet());
  }

  /** By any of Spark's data sources. The location is empty if the options say it all. */
  static Table ofFormat(Tables.Host host, String location, String format, ReadOptions options) {
    DataFrameReader reader =
        session(host, Long.MAX_VALUE).read().format(format).options(options.ofSource());
    return open(
        host,
        location.isEmpty() ? "the " + format + " source" : location,
        format,
        () -> location.isEmpty() ? reader.load() : reader.load(location));
  }

  public static Table ofCatalog(Tables.Host host, String name, ReadOptions options) {
    return open(
        host,
        name,
        "a table",
        () -> session(host, Long.MAX_VALUE).read().options(options.ofSource()).table(name));
  }

  private static Table open(
      Tables.Host host, String source, String kind, Supplier<Dataset<Row>> reader) {
    Dataset<Row> frame;
    try {
      frame = reader.get();
    } catch (Exception | AssertionError e) {
      throw SourceTable.unreadable(source, kind, e);
    }
    Blocking asked = host.blocking(0, host.sparkPlatform());
    Blocking blocking =
        asked.exact() ? asked : Blocking.on(host.sparkPlatform(), OptionalInt.empty());
    return new SourceTable(
        new FrameTable(frame, Secrets.hide(source), host.sparkPlatform(), blocking),
        kind,
        noLabels(frame, List.of()));
  }
}
