package io.proxark.benchmarks;

import io.proxark.control.Status;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.linalg.Vectors;
import io.proxark.ml.ProxSummary;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.BiConsumer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Times {@code fit}, packing included, from one cached DataFrame in one warm JVM.
 *
 * @param partitions of that DataFrame; 0 for one for each core
 */
record Fits(SparkSession spark, long seed, int repeats, Proxark proxark, int partitions) {
  void besideMllib(List<Workload> workloads, int patience, String plots) {
    Map<String, List<Double>> seconds = new LinkedHashMap<>();
    List<Double> ratios = new ArrayList<>();
    Markdown.header("Workload", "MLlib", "Proxark", "Ratio", "Objective, relative to MLlib's");
    each(
        workloads,
        (workload, data) -> {
          Objective objective = Objective.of(workload, data);
          Timed<Fit> theirs = Timed.of(repeats, Mllib.withHindsight(objective, patience)::fit);
          Timed<Fit> ours = warm(workload, data);
          ratios.add(theirs.seconds() / ours.seconds());
          seconds.computeIfAbsent("MLlib", key -> new ArrayList<>()).add(theirs.seconds());
          seconds.computeIfAbsent("Proxark", key -> new ArrayList<>()).add(ours.seconds());
          double ratio = objective.at(ours.result()) / objective.at(theirs.result());
          Markdown.row(
              workload.name(),
              describe(theirs),
              describe(ours),
              Markdown.times(theirs.seconds() / ours.seconds()),
              String.format(Locale.ROOT, "%+.0e", ratio - 1));
          if (patience < Mllib.PATIENCE && theirs.seconds() < ours.seconds()) {
            // For the reader only: the summary keeps the loss.
            Timed<Fit> longer = Timed.of(1, Mllib.withHindsight(objective, Mllib.PATIENCE)::fit);
            Markdown.row(
                "The same, with up to " + Mllib.PATIENCE + " iterations",
                describe(longer),
                "",
                Markdown.times(longer.seconds() / ours.seconds()),
                String.format(
                    Locale.ROOT,
                    "%+.0e",
                    objective.at(ours.result()) / objective.at(longer.result()) - 1));
          }
        });
    double[] sorted = ratios.stream().mapToDouble(ratio -> ratio).sorted().toArray();
    Markdown.header("Least", "Median", "Geometric mean");
    Markdown.row(
        Markdown.times(sorted[0]),
        Markdown.times((sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2),
        Markdown.times(Math.exp(Vectors.sum(Vectors.map(sorted, Math::log)) / sorted.length)));
    Plot.bars(
        plots,
        "mllib",
        "Time to fit, on " + spark.sparkContext().defaultParallelism() + " cores",
        workloads.stream().map(Workload::name).toList(),
        seconds);
  }

  /** MLlib has no fused penalty or constraint, and is not run with the delay. */
  void methods(List<Workload> workloads, List<String> methods) {
    Markdown.header("Workload", "Method", "Time", "Beside MLlib", "With 100 ms more a round");
    each(
        workloads,
        (workload, data) -> {
          double peer = Double.NaN;
          for (String method : methods) {
            if (!method.equals("mllib")) {
              Proxark ours = new Proxark(method, 0);
              ours.fit(workload, data);
              Timed<Fit> quick = Timed.of(repeats, () -> ours.fit(workload, data));
              Timed<Fit> slow =
                  Latency.during(
                      Duration.ofMillis(100), () -> Timed.of(1, () -> ours.fit(workload, data)));
              Markdown.row(
                  workload.name(),
                  method,
                  describe(quick),
                  Double.isNaN(peer) ? "" : Markdown.times(peer / quick.seconds()),
                  describe(slow));
            } else if (workload.fused() == 0 && !workload.balanced()) {
              Timed<Fit> theirs =
                  Timed.of(
                      repeats,
                      Mllib.withHindsight(Objective.of(workload, data), Mllib.PATIENCE)::fit);
              peer = theirs.seconds();
              Markdown.row(workload.name(), "MLlib", describe(theirs), "", "");
            }
          }
        });
  }

  /** The peers get the data as a file, and are timed without reading it. They fit no hinge loss. */
  void besidePeers(List<Workload> workloads) {
    Markdown.header("Workload", "Proxark", "glmnet", "Ratio", "skglm", "Ratio");
    each(
        workloads.stream().filter(workload -> !workload.loss().equals("hinge")).toList(),
        (workload, data) -> {
          Timed<Fit> ours = warm(workload, data);
          double best = Objective.of(workload, data).at(ours.result());
          try (Peer peer = new Peer()) {
            Object[] arguments = {
              peer.write(data),
              workload.rows(),
              workload.columns(),
              workload.loss(),
              workload.lambda(),
              best * (1 + 1e-6)
            };
            Peer.Time glmnet = peer.run("peers.R", "glmnet", arguments);
            Peer.Time skglm = peer.run("peers.py", "skglm", arguments);
            Markdown.row(
                workload.name(),
                describe(ours),
                glmnet,
                glmnet.over(ours),
                skglm,
                skglm.over(ours));
          }
        });
  }

  void alone(List<Workload> workloads) {
    Markdown.header("Workload", "Proxark");
    each(
        workloads,
        (workload, data) -> Markdown.row(workload.name(), describe(warm(workload, data))));
  }

  /** Where the time of a warm fit goes, by the kind of round. */
  void profile(List<Workload> workloads) {
    Markdown.header("Workload", "Round", "Count", "Time", "Bytes at the driver");
    each(
        workloads,
        (workload, data) -> {
          warm(workload, data);
          Timed<Usage> run = Timed.of(1, () -> Usage.of(workload, data, OptionalInt.empty()));
          Map<String, Meter.Cost> costs = run.result().meter().costs();
          costs.forEach(
              (name, cost) ->
                  Markdown.row(
                      workload.name(),
                      name,
                      cost.rounds(),
                      Markdown.seconds(cost.seconds()),
                      cost.bytes() / 1000 + " kB"));
          double inRounds = costs.values().stream().mapToDouble(Meter.Cost::seconds).sum();
          Markdown.row(
              workload.name(), "the driver", "", Markdown.seconds(run.seconds() - inRounds), "");
        });
  }

  void paths(List<Workload> workloads) {
    Markdown.header("Workload", "One fit", "Path", "Ratio");
    each(
        workloads,
        (workload, data) -> {
          warm(workload, data);
          Timed<List<ProxSummary>> path = Timed.of(repeats, () -> proxark.path(workload, data));
          // Last, so that a cold JVM cannot make the path look cheap.
          Timed<Fit> single = warm(workload, data);
          List<ProxSummary> fits = path.result();
          long optimal = fits.stream().filter(fit -> fit.status() == Status.OPTIMAL).count();
          String cost =
              String.format(
                  Locale.ROOT,
                  "%.2f s, %d of %d optimal, %d rounds",
                  path.seconds(),
                  optimal,
                  fits.size(),
                  fits.get(fits.size() - 1).rounds());
          Markdown.row(
              workload.name(),
              describe(single),
              cost,
              Markdown.times(path.seconds() / single.seconds()));
        });
  }

  Timed<Fit> warm(Workload workload, Dataset<Row> data) {
    proxark.fit(workload, data);
    return Timed.of(repeats, () -> proxark.fit(workload, data));
  }

  void each(List<Workload> workloads, BiConsumer<Workload, Dataset<Row>> experiment) {
    for (Workload workload : workloads) {
      Dataset<Row> data =
          workload
              .generate(
                  spark,
                  seed,
                  partitions > 0 ? partitions : spark.sparkContext().defaultParallelism())
              .cache();
      data.count();
      experiment.accept(workload, data);
      data.unpersist(true);
    }
  }

  static String describe(Timed<Fit> timed) {
    return String.format(Locale.ROOT, "%.2f s, %s", timed.seconds(), timed.result().remark());
  }
}
