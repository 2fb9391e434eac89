package io.proxark.benchmarks;

import io.proxark.apps.Application;
import io.proxark.apps.Applications;
import io.proxark.apps.Solution;
import io.proxark.internal.linalg.DenseMatrix;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/** The applications beside their peers, to the same objective and without process start-up. */
record Apps(long seed, int repeats) {
  private static final int ORDER = 500;
  private static final int LARGE_ORDER = 10_000;
  private static final int GROUP = 100;

  private static final Duration WARM_UP = Duration.ofSeconds(1);

  void run(Predicate<String> wanted, List<String> programs, SparkSession spark) {
    Markdown.header("Problem", "Proxark", "Peer", "Its time", "Ratio");
    try (Peer peer = new Peer()) {
      if (wanted.test("graph")) {
        graph(peer, "sparse graph", Samples.covariance(ORDER, seed), 0.01);
        graph(peer, "five factors", Samples.factorCorrelation(ORDER, seed), 0.05);
      }
      if (wanted.test("components")) {
        components(peer, spark);
      }
      if (wanted.test("correlation")) {
        DenseMatrix matrix = Samples.symmetric(ORDER, seed);
        Arrays.setAll(matrix.values(), k -> k % (ORDER + 1) == 0 ? 1 : matrix.values()[k]);
        Timed<? extends Solution<?>> ours = time(Applications.nearestCorrelation(matrix.toRows()));
        row(
            "nearest-correlation",
            ours,
            "Matrix::nearPD",
            peer.run("peers.R", "nearPD", peer.write(matrix), target(ours)));
      }
      if (wanted.test("lp")) {
        Files.writeString(peer.file("transport.mps"), Samples.transport(200, 300, seed));
        for (String file :
            Stream.concat(Stream.of(peer.file("transport.mps").toString()), programs.stream())
                .toList()) {
          row(
              "lp, " + Path.of(file).getFileName(),
              time(Applications.linearProgram(file)),
              "PDLP",
              peer.run("peers.py", "pdlp", file));
        }
      }

      if (wanted.test("blocks")) {
        new SharedResources(seed).run();
      }
      if (wanted.test("sdp")) {
        new Papers(seed, "", "").run("sdp"::equals);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void graph(Peer peer, String name, DenseMatrix covariance, double lambda) {
    Path file = peer.write(covariance);
    Timed<? extends Solution<?>> plain =
        time(Applications.graphicalLasso(covariance.toRows(), lambda, false));
    row(
        "graph, " + name,
        plain,
        "glasso",
        peer.run("peers.R", "glasso", file, lambda, target(plain)));
    row(
        "graph, " + name,
        plain,
        "gglasso",
        peer.run("peers.py", "gglasso", file, lambda, 0, target(plain)));
    double trace = 10 * lambda;
    Timed<? extends Solution<?>> latent =
        time(Applications.latentGraph(covariance.toRows(), lambda, trace, false));
    row(
        "latent graph, " + name,
        latent,
        "gglasso",
        peer.run("peers.py", "gglasso", file, lambda, trace, target(latent)));
  }

  private void components(Peer peer, SparkSession spark) {
    double lambda = 0.05;
    DenseMatrix covariance = Samples.groups(LARGE_ORDER, GROUP, lambda / 2, seed);
    Application<double[][]> lasso = Applications.graphicalLasso(covariance.toRows(), lambda, false);
    Timed<? extends Solution<?>> ours = Timed.of(1, () -> lasso.solve(spark, lasso.defaults()));
    row(
        "graph, " + LARGE_ORDER + " variables in groups of " + GROUP + ", on Spark",
        ours,
        "glasso, on each component",
        peer.run("peers.R", "glassoByComponent", peer.write(covariance), lambda, target(ours)));
  }

  private <T> Timed<Solution<T>> time(Application<T> application) {
    application.solve(application.defaults().withTimeLimit(WARM_UP));
    return Timed.of(repeats, application::solve);
  }

  /** Within 1e-6 of ours, which is certified to be within 1e-6 of the optimum. */
  private static double target(Timed<? extends Solution<?>> ours) {
    double objective = ours.result().certificate().objective();
    return objective + 1e-6 * Math.abs(objective);
  }

  static void row(
      String problem, Timed<? extends Solution<?>> ours, String name, Peer.Time theirs) {
    Solution<?> solution = ours.result();
    Markdown.row(
        problem,
        Markdown.seconds(ours.seconds())
            + ", "
            + solution.status()
            + ", "
            + solution.certificate().iteration()
            + " iterations, "
            + solution.certificate().rounds()
            + " rounds",
        name,
        theirs,
        theirs.over(ours));
  }
}
