package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Status;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.data.Response;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.route.Fitter;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The loss on held-out rows along a path. Folds are weights on the same cached blocks, and keep the
 * whole data's standardization, so that a λ means the same penalty in all of them.
 *
 * @param means for each λ, the weighted mean loss over all held-out rows
 * @param errors the standard error of that mean, from its spread between folds
 * @param status {@code optimal} if every fit of every fold is
 */
public record CrossValidation(double[] lambdas, double[] means, double[] errors, Status status)
    implements Serializable {

  /** For each fold, the rows outside it. */
  public static List<Fold> folds(Rounds<Examples> rows, Response strata, int count, long seed) {
    long[][] firstRanks = firstRanks(rows, strata, count);
    return IntStream.range(0, count)
        .mapToObj(f -> new Fold(count, seed, strata, firstRanks, f, false))
        .toList();
  }

  /** It has no λ if it was cut short. */
  public static CrossValidation of(Fitter fitter, double[] lambdas, List<Fold> trainings) {
    int folds = trainings.size();
    int length = lambdas.length;
    double[][] losses = new double[folds][];
    double[] weights = new double[folds];
    Status status = Status.OPTIMAL;
    for (int f = 0; f < folds; f++) {
      Fold training = trainings.get(f);
      List<double[]> waiting = new ArrayList<>();
      DoubleStream.Builder found = DoubleStream.builder();
      Runnable validate =
          () -> {
            Arrays.stream(fitter.objective().heldOut(training, List.copyOf(waiting)))
                .forEach(found);
            waiting.clear();
          };
      Status own =
          RegularizationPath.follow(
              fitter,
              training,
              lambdas,
              outcome -> {
                if (waiting.size() == fitter.plan().validated()) {
                  validate.run();
                }
                waiting.add(outcome.solution());
              });
      Status stop = f + 1 < folds ? fitter.loop().interruption() : null;
      status = RegularizationPath.worse(status, stop == null ? own : stop);
      if (RegularizationPath.isCutShort(status)) {
        return new CrossValidation(Program.NOTHING, Program.NOTHING, Program.NOTHING, status);
      }
      if (!waiting.isEmpty()) {
        validate.run();
      }
      double[] sums = found.build().toArray();
      weights[f] = sums[0];
      losses[f] = Vectors.of(length, k -> Vectors.ratio(sums[2 * k + 1], sums[0]));
    }
    double[] shares = Vectors.times(1 / Vectors.sum(weights), weights);
    double[] means =
        Vectors.of(length, k -> Vectors.dot(shares, Vectors.of(folds, f -> losses[f][k])));
    double[] errors =
        Vectors.of(
            length,
            k ->
                Math.sqrt(
                    Vectors.dot(
                            shares, Vectors.of(folds, f -> Math.pow(losses[f][k] - means[k], 2)))
                        / (folds - 1)));
    return new CrossValidation(lambdas, means, errors, status);
  }

  private static long[][] firstRanks(Rounds<Examples> blocks, Response strata, int folds) {
    List<long[]> counts =
        blocks.run(Round.list("count classes", (block, memory) -> Fold.census(block, strata)));
    long[][] ranks = new long[counts.size() + 1][counts.get(0).length];
    for (int k = 0; k < counts.size(); k++) {
      int block = k;
      Arrays.setAll(ranks[k + 1], c -> ranks[block][c] + counts.get(block)[c]);
    }
    long[] totals = ranks[counts.size()];
    long rows = Arrays.stream(totals).sum();
    require(
        folds >= 2 && folds <= rows,
        "cross-validation needs between 2 folds and one for each of the {} rows, not {}",
        rows,
        folds);

    return ranks;
  }

  /** A warning if the best λ is at an end of the path. */
  Optional<String> doubt() {
    if (lambdas.length > 1 && best() == lambdas.length - 1) {
      return Optional.of(
          "the best lambda is the smallest of the path, so a smaller one may predict better. Try a"
              + " lambda of 0, or a smaller one (--lambda 0, --path-ratio)");
    }
    return lambdas.length > 1 && best() == 0
        ? Optional.of(
            "the best lambda is the largest of the path: on held-out rows, no feature improves on"
                + " the empty model")
        : Optional.empty();
  }

  /** The index of the least mean loss. */
  public int best() {
    return IntStream.range(0, means.length)
        .reduce((best, k) -> means[k] < means[best] ? k : best)
        .orElseThrow();
  }

  /** The index of the largest λ whose mean loss is within one standard error of the least. */
  public int withinOneError() {
    int best = best();
    return IntStream.range(0, best)
        .filter(k -> means[k] <= means[best] + errors[best])
        .findFirst()
        .orElse(best);
  }
}
