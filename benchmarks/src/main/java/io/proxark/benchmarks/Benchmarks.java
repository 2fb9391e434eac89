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
        jobs      whole jobs from files, through each interface, beside their peers; see its --help
        hosts     solves on separate hosts, under delays and faults; see its --help
        mllib     each workload beside MLlib
        survey    40 workloads drawn from the seed, beside MLlib; name numbers for some of them
        alone     Proxark alone
        methods   newton-alm, parallel-ppa and gr-ppa beside MLlib, also with 100 ms added to each round
        keys      coefficients by key: users-items beside MLlib, many-keys, and beside lme4 each CSV file that is named
        survival  a Cox model beside glmnet, and a Weibull model beside MLlib
        profile   the time and the bytes of each kind of round
        path      a path of 100 lambdas, as a multiple of one fit
        peers     the workloads beside glmnet and skglm, where they are installed
        scale     ten times the data, K from 2 to 256, 10,000 partitions, one core and two, cached size, an empty round,
                  20,000 iterations
        large     sparse logistic regression, 2,000,000 x 1,000,000
        apps      graph, components, correlation, lp, blocks and sdp; name MPS files to add them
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

  private boolean isWanted(String part) {
    return flag("--only").isEmpty() || List.of(flag("--only").split(",")).contains(part);
  }

  private void run() {
    require(!words.isEmpty(), "name an experiment");
    long seed = Long.parseLong(flag("--seed"));
    int repeats = Integer.parseInt(flag("--repeats"));
    List<String> rest = words.subList(1, words.size());
    Predicate<String> wanted = this::isWanted;
    switch (words.get(0)) {
      case "papers" -> new Papers(seed, flag("--covariance"), flag("--plots")).run(wanted);

      case "methods" ->
          runFits(
              rest.isEmpty() ? Workload.FOR_METHODS : rest.stream().map(Workload::named).toList(),
              seed,
              repeats);
      case "apps", "keys", "survival" -> runFits(List.of(), seed, repeats);
      case "peers", "path" ->
          runFits(rest.isEmpty() ? Workload.HARD : named(rest, seed), seed, repeats);
      case "scale" -> new Scale(seed, repeats).run(wanted);
      case "survey" ->
          runFits(rest.isEmpty() ? Survey.draw(seed) : named(rest, seed), seed, repeats);
      default -> runFits(rest.isEmpty() ? Workload.ALL : named(rest, seed), seed, repeats);
    }
  }

  /** A number names a workload of the survey. */
  private static List<Workload> named(List<String> names, long seed) {
    List<Workload> survey = Survey.draw(seed);
    return names.stream()
        .map(
            name ->
                survey.stream()
                    .filter(workload -> workload.name().startsWith(name + ":"))
                    .findFirst()
                    .orElseGet(() -> Workload.named(name)))
        .toList();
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
    if (words.get(0).equals("methods")) {
      System.setProperty("spark.plugins", Latency.class.getName());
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
        case "mllib" -> fits.besideMllib(workloads, Mllib.PATIENCE, flag("--plots"));
        case "survey" -> fits.besideMllib(workloads, Mllib.DEFAULT_PATIENCE, flag("--plots"));
        case "methods" ->
            fits.methods(
                workloads,
                flag("--only").isEmpty()
                    ? List.of("mllib", "newton-alm", "parallel-ppa", "gr-ppa", "auto")
                    : List.of(flag("--only").split(",")));
        case "keys" ->
            new ByKeys(spark, seed, repeats, flag("--method"))
                .run(this::isWanted, words.subList(1, words.size()));
        case "survival" -> new Lifetimes(spark, seed, repeats).run(this::isWanted);
        case "apps" ->
            new Apps(seed, repeats).run(this::isWanted, words.subList(1, words.size()), spark);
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
