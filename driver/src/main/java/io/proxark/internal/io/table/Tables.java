package io.proxark.internal.io.table;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Names;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.Lines;
import io.proxark.internal.io.Secrets;
import io.proxark.internal.io.Storage;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.SparkSession;

/** Opens a location as a table, in whatever format it has. */
public final class Tables {
  /** Where tables are read. Spark is started only if it is asked for. */
  public interface Host {
    Storage storage();

    /** The platform for input of that size. */
    Platform platform(long bytes);

    /** The same, if it is known to have about so many cells. */
    default Platform platform(long bytes, double cells) {
      return platform(bytes);
    }

    SparkPlatform sparkPlatform();

    SparkSession spark();

    /** How many blocks input of that size is cut into. */
    Blocking blocking(long bytes, Platform platform);
  }

  private enum Format {
    CSV,
    LIBSVM,
    PARQUET
  }

  /** Compressed text and Parquet are taken to grow by this factor. */
  static final int COMPRESSION = 4;

  private Tables() {}

  public static Table open(Host host, String location, ReadOptions options) {
    Storage storage = host.storage();
    String named = options.format();
    boolean foreign =
        named != null
            && Arrays.stream(Format.values()).noneMatch(own -> own.name().equalsIgnoreCase(named));
    if (foreign && (location.isEmpty() || !SparkSources.readsFiles(host, requireNonNull(named)))) {
      return SparkSources.ofFormat(host, location, requireNonNull(named), options);
    }
    require(!location.isEmpty(), "name the data with --data or --table");
    List<InputFile> files = storage.list(location);
    SparkSources.refuseLogs(storage, location, files);
    return PartitionedTable.of(
        foreign
            ? SparkSources.ofFiles(host, location, files, requireNonNull(named), options)
            : ofFiles(host, location, files, options),
        files,
        storage.depth(options.ofSource().getOrDefault("basePath", location)));
  }

  private static Table ofFiles(
      Host host, String location, List<InputFile> files, ReadOptions options) {
    Storage storage = host.storage();
    InputFile first = files.get(0);
    Format format =
        options.format() != null
            ? Names.choose("format", options.format(), Format.values())
            : detect(storage, first, options);
    if (format == Format.PARQUET) {
      return SparkSources.ofFiles(host, location, files, SparkSources.PARQUET, options);
    }
    require(
        options.ofSource().isEmpty(),
        "--read-option is for Spark's data sources, and {} is read as {}",
        location,
        Names.of(format));
    long bytes =
        files.stream().mapToLong(InputFile::length).sum()
            * (first.name().endsWith(".gz") ? COMPRESSION : 1);
    Dialect dialect = format == Format.CSV ? Sniffer.sniff(storage, first, options) : null;
    // How far compressed files grow is only a guess.
    Platform platform =
        dialect != null
                && files.stream().noneMatch(file -> file.name().endsWith(".gz"))
                && Lines.canCut(storage, first, options.encoding())
            ? host.platform(bytes, dialect.cellsPerByte() * bytes)
            : host.platform(bytes);
    TextFiles text =
        new TextFiles(
            storage,
            Secrets.hide(location),
            files,
            options,
            platform,
            host.blocking(bytes, platform));
    return dialect == null ? new LibsvmTable(text) : new CsvTable(text, dialect);
  }

  private static Format detect(Storage storage, InputFile file, ReadOptions options) {
    if (Arrays.equals(storage.head(file, 4), "PAR1".getBytes(StandardCharsets.US_ASCII))
        || file.name().endsWith(".parquet")) {
      return Format.PARQUET;
    }
    return file.name().matches("(?i).*\\.(libsvm|svm|svmlight)(\\.gz)?")
            || LibsvmTable.recognizes(storage, file, options)
        ? Format.LIBSVM
        : Format.CSV;
  }
}
