package io.proxark.benchmarks;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.control.Options;
import io.proxark.internal.check.Checks;
import io.proxark.spi.InvalidInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;

/** The entry point of {@code bin/benchmark}. */
public final class Benchmarks {
  private static final String USAGE =
      """
      Usage: bin/benchmark EXPERIMENT [WORKLOAD...] [--seed N] [--repeats N] [--method NAME] [--only PART]
                           [--master URL] [--executor-memory SIZE] [--partitions N] [--rows N] [--plots FOLDER]
        mllib     each workload beside MLlib
        alone     Proxark alone
        profile   the time and the bytes of each kind of round
        path      a path of 100 lambdas, as a multiple of one fit
        peers     the workloads beside glmnet and skglm, where they are installed
        scale     ten times the data, K from 2 to 256, one core and two, cached size, an empty round,
                  20,000 iterations
        large     sparse logistic regression, 2,000,000 x 1,000,000
        apps      graph, nearest-correlation and lp beside their peers; name MPS files to add them
        papers    the papers' experiments; --covariance FILE replaces the generated one
      """;

  private final List<String> words = new ArrayList<>();
  private final Map<String, String> flags =
      new HashMap<>(
          Map.of(
              "--seed",
              "1",
              "--repeats",
              "3",
              "--method",
              "auto",
              "--covariance",
              "",
              "--plots",
              "",
              "--only",
              "",
              "--master",
              "local[*]",
              "--executor-memory",
              "4g",
              "--partitions",
              "0",
              "--rows",
              "0"));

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
    long seed = Long.parseLong(flag("--seed"));
    int repeats = Integer.parseInt(flag("--repeats"));
    List<String> rest = words.subList(1, words.size());
    Predicate<String> wanted =
        part -> flag("--only").isEmpty() || List.of(flag("--only").split(",")).contains(part);
    switch (words.get(0)) {
      case "papers" -> new Papers(seed, flag("--covariance"), flag("--plots")).run(wanted);
      case "apps" -> new Apps(seed, repeats).run(wanted, rest);
      case "scale" -> new Scale(seed, repeats).run(wanted);
      default ->
          runFits(
              rest.isEmpty() ? Workload.ALL : rest.stream().map(Workload::named).toList(),
              seed,
              repeats);
    }
  }

  static SparkSession spark(String master) {
    return SparkSession.builder()
        .master(master)
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .getOrCreate();
  }

  private void runFits(List<Workload> named, long seed, int repeats) {
    int rows = Integer.parseInt(flag("--rows"));
    List<Workload> workloads =
        rows > 0
            ? named.stream().map(workload -> workload.resized(rows, workload.columns())).toList()
            : named;
    if (!flag("--master").matches("local(\\[.*)?")) {
      System.setProperty("spark.executor.memory", flag("--executor-memory"));
      System.setProperty("spark.scheduler.minRegisteredResourcesRatio", "1");
      System.setProperty(
          "spark.jars",
          Stream.of(Benchmarks.class, Options.class)
              .flatMap(type -> Arrays.stream(JavaSparkContext.jarOfClass(type)))
              .collect(Collectors.joining(",")));
    }
    SparkSession spark = spark(flag("--master"));
    try {
      Fits fits =
          new Fits(
              spark,
              seed,
              repeats,
              new Proxark(flag("--method"), 0),
              Integer.parseInt(flag("--partitions")));
      switch (words.get(0)) {
        case "mllib" -> fits.besideMllib(workloads, flag("--plots"));
        case "profile" -> fits.profile(workloads);
        case "peers" -> fits.besidePeers(workloads);
        case "alone" -> fits.alone(workloads);
        case "large" ->
            fits.alone(List.of(Workload.named("sparse-logistic").resized(2_000_000, 1_000_000)));
        case "path" -> fits.paths(workloads);
        default -> throw Checks.invalid("there is no experiment '{}'", words.get(0));
      }
    } finally {
      spark.stop();
    }
  }
}
