package io.proxark.benchmarks;

import io.proxark.apps.Application;
import io.proxark.apps.Applications;
import io.proxark.apps.Solution;
import io.proxark.internal.linalg.DenseMatrix;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The applications beside their peers, to the same objective and without process start-up. */
record Apps(long seed, int repeats) {
  private static final int ORDER = 500;

  void run(Predicate<String> wanted, List<String> programs) {
    Markdown.header("Problem", "Proxark", "Peer", "Its time", "Ratio");
    try (Peer peer = new Peer()) {
      if (wanted.test("graph")) {
        graph(peer, "sparse graph", Samples.covariance(ORDER, seed), 0.01);
        graph(peer, "five factors", Samples.factorCorrelation(ORDER, seed), 0.05);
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

  private <T> Timed<Solution<T>> time(Application<T> application) {
    application.solve(application.defaults().withMaxIterations(5));
    return Timed.of(repeats, application::solve);
  }

  /** Within 1e-6 of ours, which is certified to be within 1e-6 of the optimum. */
  private static double target(Timed<? extends Solution<?>> ours) {
    double objective = ours.result().certificate().objective();
    return objective + 1e-6 * Math.abs(objective);
  }

  private static void row(
      String problem, Timed<? extends Solution<?>> ours, String name, Peer.Time theirs) {
    Solution<?> solution = ours.result();
    Markdown.row(
        problem,
        Markdown.seconds(ours.seconds())
            + ", "
            + solution.status()
            + ", "
            + solution.certificate().iteration()
            + " iterations",
        name,
        theirs,
        theirs.over(ours));
  }
}
