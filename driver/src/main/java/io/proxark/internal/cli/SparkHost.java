package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.fit.EngineChoice;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.Tables;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Gives a command its platform. Spark starts only when it is needed, and stops only if it was
 * started here.
 */
final class SparkHost implements Tables.Host, AutoCloseable {
  /** Smaller input is read and solved before Spark would have started. */
  private static final long LARGEST_LOCAL_BYTES = 64L << 20;

  /** The heap that a byte of any input may need: it may become six, and be copied twice. */
  private static final int HEAP_PER_BYTE = 20;

  /** The same for a cell of a table, and for the bytes of its text. */
  private static final int HEAP_PER_CELL = 40;

  private static final int HEAP_PER_TEXT = 4;
  private static final long BYTES_PER_BLOCK = 128L << 20;

  private final RunOptions options;
  private final Meter meter = new Meter();
  private @Nullable Storage storage;
  private @Nullable SparkSession spark;
  private boolean started;
  private boolean needsSpark;
  private long otherBytes;
  private boolean needsCatalog;

  SparkHost(RunOptions options) {
    this.options = options;
    if (options.debug) {
      System.setProperty("proxark.log", "info"); // Read by conf/log4j2.properties.
    }
    // YARN's application master fails an application that never starts Spark.
    if ("cluster".equals(System.getProperty("spark.submit.deployMode"))) {
      needsCatalog = true;
      spark();
    }
  }

  Meter meter() {
    return meter;
  }

  @Override
  public Storage storage() {
    if (storage == null) {
      storage = Storage.fromEnvironment();
    }
    return storage;
  }

  /**
   * Says what the job needs beside its table: Spark itself, or room for so many more bytes of
   * input.
   */
  void expect(boolean onSpark, long bytes) {
    require(
        !onSpark || options.engine() != EngineChoice.LOCAL,
        "Parquet is written by Spark, so it does not go with --engine local");
    needsSpark = onSpark;
    otherBytes = bytes;
  }

  @Override
  public Platform platform(long bytes) {
    long all = bytes + otherBytes;
    return platform(
        all <= LARGEST_LOCAL_BYTES && HEAP_PER_BYTE * all <= Runtime.getRuntime().maxMemory());
  }

  /** A Spark within this process would add nothing but a disk to spill to. */
  @Override
  public Platform platform(long bytes, double cells) {
    double needed = HEAP_PER_CELL * cells + HEAP_PER_TEXT * bytes + HEAP_PER_BYTE * otherBytes;
    boolean embedded =
        SparkEnv.get() == null
            && options.master == null
            && !isSubmitted()
            && System.getProperty("spark.master") == null;
    return embedded && needed <= Runtime.getRuntime().maxMemory()
        ? platform(true)
        : platform(bytes);
  }

  private Platform platform(boolean fits) {
    return options.engine() == EngineChoice.LOCAL
            || (options.engine() == EngineChoice.AUTO && fits && !needsSpark)
        ? new LocalPlatform(meter)
        : sparkPlatform();
  }

  private static boolean isSubmitted() {
    return System.getProperty("SPARK_SUBMIT") != null
        || System.getProperty("spark.submit.deployMode") != null;
  }

  @Override
  public SparkPlatform sparkPlatform() {
    return new SparkPlatform(spark().sparkContext(), meter);
  }

  /** A session that is started later gets Hive's catalog, if Spark has it. */
  void expectCatalog() {
    needsCatalog = true;
  }

  @Override
  public Blocking blocking(long bytes, Platform platform) {
    return new Blocking(blocks(bytes, platform), options.blocks().isPresent());
  }

  int blocks(long bytes, Platform platform) {
    return options
        .blocks()
        .orElse((int) Math.max(platform.cores(), (bytes + BYTES_PER_BLOCK - 1) / BYTES_PER_BLOCK));
  }

  @Override
  public SparkSession spark() {
    if (spark == null) {
      started = SparkEnv.get() == null;
      spark = started ? start() : SparkSession.builder().getOrCreate();
      // Spark adds to Hadoop's settings, such as the keys in the driver's environment.
      storage().follow(spark.sessionState().newHadoopConf());
    }
    return spark;
  }

  private SparkSession start() {
    SparkConf conf = new SparkConf();
    if (options.master != null) {
      conf.setMaster(options.master);
    }
    boolean submitted = isSubmitted();
    conf.setIfMissing("spark.master", "local[*]")
        .setIfMissing("spark.ui.showConsoleProgress", "false");
    if (conf.get("spark.app.name", Main.class.getName()).equals(Main.class.getName())) {
      conf.setAppName("Proxark");
    }
    if (!submitted && conf.get("spark.master").matches("local(\\[.*)?")) {
      loadLocalSettings(conf);
    } else if (!submitted) {
      conf.setJars(JavaSparkContext.jarOfClass(Main.class));
    }
    if (needsCatalog
        && SparkHost.class.getResource("/org/apache/spark/sql/hive/HiveSessionStateBuilder.class")
            != null) {
      conf.setIfMissing("spark.sql.catalogImplementation", "hive");
    }
    if (!options.debug) {
      conf.setIfMissing("spark.log.level", submitted ? "ERROR" : "OFF");
    }
    try {
      return SparkSession.builder().config(conf).getOrCreate();
    } catch (Exception e) {
      throw Checks.invalid(
          "Spark did not start with the master '{}': {}",
          conf.get("spark.master"),
          String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
    }
  }

  /** bin/proxark names conf/local.conf. */
  private static void loadLocalSettings(SparkConf conf) {
    String file = System.getProperty("proxark.conf");
    if (file != null) {
      java.util.Properties settings = new java.util.Properties();
      try (Reader in = Files.newBufferedReader(java.nio.file.Path.of(file))) {
        settings.load(in);
      } catch (IOException e) {
        throw Storage.unreadable(file, e);
      }
      settings
          .stringPropertyNames()
          .forEach(name -> conf.setIfMissing(name, settings.getProperty(name).strip()));
    }
  }

  @Override
  public void close() {
    if (started && spark != null) {
      awaitTasks(spark.sparkContext());
      spark.stop();
    }
  }

  /** A failed job leaves tasks running, and stopping Spark under them prints a stack trace. */
  private static void awaitTasks(SparkContext context) {
    for (int wait = 0;
        wait < 100 && !context.isStopped() && context.taskScheduler().rootPool().runningTasks() > 0;
        wait++) {
      LockSupport.parkNanos(50_000_000);
    }
  }
}
