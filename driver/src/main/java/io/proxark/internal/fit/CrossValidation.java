package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Status;
import io.proxark.internal.data.Fold;
import io.proxark.internal.data.Response;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.Design;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.RowModel;
import io.proxark.internal.rows.RowPass;
import io.proxark.internal.survival.CoxLoss;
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
  /** So many coefficients stay in the processor's cache, and so their models share a pass. */
  private static final int CACHED_COEFFICIENTS = 20_000;

  private static final int MOST_IN_A_PASS = 20;

  /** For each fold, the rows outside it. */
  public static List<Fold> folds(Fitter fitter, int count, long seed) {
    long[][] firstRanks = firstRanks(fitter, count);
    return IntStream.range(0, count)
        .mapToObj(f -> new Fold(count, seed, fitter.design().response(), firstRanks, f, false))
        .toList();
  }

  /** It has no λ if it was cut short. */
  public static CrossValidation of(Fitter fitter, double[] lambdas, List<Fold> trainings) {
    Design design = fitter.design();
    int folds = trainings.size();
    int length = lambdas.length;
    double[][] losses = new double[folds][];
    double[] weights = new double[folds];
    Status status = Status.OPTIMAL;
    for (int f = 0; f < folds; f++) {
      Fold training = trainings.get(f);
      List<Coefficients> waiting = new ArrayList<>();
      DoubleStream.Builder found = DoubleStream.builder();
      Runnable validate =
          () -> {
            Arrays.stream(heldOut(fitter, List.copyOf(waiting), training.complement()))
                .forEach(found);
            waiting.clear();
          };
      Status own =
          RegularizationPath.follow(
              fitter,
              training,
              lambdas,
              outcome -> {
                if (design.family().ranksRows()) {
                  Arrays.stream(addedBy(fitter, training, outcome.solution())).forEach(found);
                  return;
                }
                if (waiting.size() == fitter.plan().validated()) {
                  validate.run();
                }
                waiting.add(design.units().coefficients(outcome.solution()));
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

  private static long[][] firstRanks(Fitter fitter, int folds) {
    Response strata = fitter.design().response();
    List<long[]> counts =
        fitter
            .rows()
            .run(Round.list("count classes", (block, memory) -> Fold.census(block, strata)));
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

  /**
   * What the held-out rows add to the weight and to the partial likelihood of the others (Verweij
   * and van Houwelingen).
   */
  private static double[] addedBy(Fitter fitter, Fold training, double[] x) {
    return Vectors.minus(
        new CoxLoss(fitter.rows(), fitter.ranked(null)).total(x),
        new CoxLoss(fitter.rows(), fitter.ranked(training)).total(x));
  }

  /** For each model, the weight of the held-out rows and their summed loss, in one round. */
  private static double[] heldOut(Fitter fitter, List<Coefficients> models, Fold fold) {
    RowModel model = fitter.loss(fold).model(1, 0, false);
    int together =
        Math.max(1, Math.min(CACHED_COEFFICIENTS / models.get(0).length(), MOST_IN_A_PASS));
    return fitter
        .rows()
        .run(
            Round.sum(
                "validate",
                Round.Access.NONE,
                0,
                (block, memory) ->
                    IntStream.iterate(0, k -> k < models.size(), k -> k + together)
                        .mapToObj(k -> models.subList(k, Math.min(models.size(), k + together)))
                        .map(some -> new RowPass(block, memory, model, some).values())
                        .reduce(Vectors::concat)
                        .orElseThrow()));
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
