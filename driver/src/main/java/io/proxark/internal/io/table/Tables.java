package io.proxark.internal.io.table;

import io.proxark.internal.check.Names;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.io.InputFile;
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

    SparkPlatform sparkPlatform();

    SparkSession spark();

    /** How many blocks input of that size is cut into. */
    int blocks(long bytes, Platform platform);
  }

  private enum Format {
    CSV,
    LIBSVM,
    PARQUET
  }

  /** Compressed text and Parquet are taken to grow by this factor. */
  private static final int COMPRESSION = 4;

  private Tables() {}

  public static Table open(Host host, String location, ReadOptions options) {
    Storage storage = host.storage();
    List<InputFile> files = storage.list(location);
    InputFile first = files.get(0);
    Format format =
        options.format() != null
            ? Names.choose("format", options.format(), Format.values())
            : detect(storage, first, options);
    long bytes =
        files.stream().mapToLong(InputFile::length).sum()
            * (format == Format.PARQUET || first.name().endsWith(".gz") ? COMPRESSION : 1);
    if (format == Format.PARQUET) {
      return ParquetTable.open(
          host.spark(), location, host.sparkPlatform(), host.blocks(bytes, host.sparkPlatform()));
    }
    Platform platform = host.platform(bytes);
    TextFiles text =
        new TextFiles(storage, location, files, options, platform, host.blocks(bytes, platform));
    return format == Format.LIBSVM ? new LibsvmTable(text) : new CsvTable(text);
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
