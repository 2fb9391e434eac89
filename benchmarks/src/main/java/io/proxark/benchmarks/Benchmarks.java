package io.proxark.benchmarks;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Checks;
import io.proxark.spi.InvalidInputException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/** The entry point of {@code bin/benchmark}. */
public final class Benchmarks {
  private static final String USAGE =
      """
      Usage: bin/benchmark EXPERIMENT [WORKLOAD...] [--seed N] [--repeats N] [--method NAME]
        mllib     each workload beside MLlib
        alone     Proxark alone, for profiling
        path      a path of 100 lambdas, as a multiple of one fit
      """;

  private final List<String> words = new ArrayList<>();
  private final Map<String, String> flags =
      new HashMap<>(Map.of("--seed", "1", "--repeats", "3", "--method", "auto"));

  private Benchmarks(String[] args) {
    for (int k = 0; k < args.length; k++) {
      if (flags.containsKey(args[k]) && k + 1 < args.length) {
        flags.put(args[k], args[++k]);
      } else {
        words.add(args[k]);
      }
    }
  }

  public static void main(String[] args) {
    try {
      new Benchmarks(args).run();
    } catch (InvalidInputException | NumberFormatException e) {
      System.err.println("error: " + e.getMessage() + "\n" + USAGE);
      System.exit(2);
    }
  }

  private String flag(String name) {
    return requireNonNull(flags.get(name));
  }

  private void run() {
    require(!words.isEmpty(), "name an experiment");
    List<Workload> workloads =
        words.size() == 1 ? Workload.ALL : words.stream().skip(1).map(Workload::named).toList();
    SparkSession spark =
        SparkSession.builder()
            .master("local[*]")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.ui.enabled", "false")
            .getOrCreate();
    try {
      Fits fits =
          new Fits(
              spark,
              Long.parseLong(flag("--seed")),
              Integer.parseInt(flag("--repeats")),
              new Proxark(flag("--method"), 0));
      switch (words.get(0)) {
        case "mllib" -> fits.besideMllib(workloads);
        case "alone" -> fits.alone(workloads);
        case "path" -> fits.paths(workloads);
        default -> throw Checks.invalid("there is no experiment '{}'", words.get(0));
      }
    } finally {
      spark.stop();
    }
  }
}
