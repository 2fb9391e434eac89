package io.proxark.internal.linear;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.control.Status;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Round;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.Fold;
import io.proxark.internal.rows.JointPass;
import io.proxark.internal.rows.Response;
import io.proxark.internal.rows.RowModel;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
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
  public static CrossValidation of(RegularizationPath path, int folds, long seed) {
    Fitter fitter = path.fitter();
    Design design = fitter.design();
    Response strata = design.response();
    long[][] firstRanks = firstRanks(fitter, folds);
    double[] lambdas = path.lambdas();
    double[][] losses = new double[folds][];
    double[] weights = new double[folds];
    Status status = Status.OPTIMAL;
    int length = lambdas.length;
    for (int f = 0; f < folds; f++) {
      Fold training = new Fold(folds, seed, strata, firstRanks, f, false);
      RegularizationPath fitted =
          RegularizationPath.follow(fitter, fitter.route(training), Arrays.copyOf(lambdas, length));
      status = fitted.status() == Status.OPTIMAL ? status : fitted.status();
      if (fitter.loop().interruption() != null) {
        return new CrossValidation(
            new double[0],
            new double[0],
            new double[0],
            requireNonNull(fitter.loop().interruption()));
      }
      length = fitted.points().size();
      double[] sums = heldOut(fitted, training.complement());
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
    return new CrossValidation(Arrays.copyOf(lambdas, length), means, errors, status);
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

  /** For each λ, the weight of the held-out rows and their summed loss, in one round. */
  private static double[] heldOut(RegularizationPath path, Fold fold) {
    Design design = path.fitter().design();
    RowModel model = design.rowModel(fold, false);
    List<Coefficients> models =
        path.points().stream()
            .map(point -> design.units().coefficients(point.outcome().solution().dense()))
            .toList();
    // Models share a pass for as long as they fit in the cache together.
    int together = (int) Vectors.clamp(2e4 / design.units().size(), 1, 20);
    return path.fitter()
        .rows()
        .run(
            Round.sum(
                "validate",
                Round.Access.NONE,
                0,
                (block, memory) ->
                    IntStream.iterate(0, k -> k < models.size(), k -> k + together)
                        .mapToObj(k -> models.subList(k, Math.min(models.size(), k + together)))
                        .map(some -> new JointPass(block, memory, model, some).values())
                        .reduce(Vectors::concat)
                        .orElseThrow()));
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
