package io.proxark.internal.fit;

import io.proxark.control.Status;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.data.Gaps;
import io.proxark.internal.data.Response;
import io.proxark.internal.data.Sides;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.round.Round;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.route.KeyedFitter;
import io.proxark.internal.route.Route;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.Predictor;
import io.proxark.internal.survival.CoxLoss;
import io.proxark.internal.survival.Harrell;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How well a fit predicts.
 *
 * @param heldOut whether each row was scored by a model that had not seen it
 */
public record Assessment(Metrics metrics, boolean heldOut) {

  /**
   * The scores on held-out rows, with the status of the fits that they took.
   *
   * @param assessment null if those were cut short
   */
  record OfFolds(@Nullable Assessment assessment, Status status) {}

  static Assessment onTraining(Fitter fitter, LinearModel model) {
    double[] x = fitter.design().variables(model);
    return new Assessment(
        model.loss().ranksRows()
            ? Metrics.ofPairs(pairs(fitter, x, null))
            : score(fitter, model, predictors(fitter, x)),
        false);
  }

  static Assessment withLevels(Fitter fitter, KeyedFitter.Fit fit) {
    return new Assessment(
        score(fitter, fit.outcome().solution(), fit.levels().predictors()), false);
  }

  /** Fits each fold again at the chosen λ, from the model of all rows. */
  static OfFolds heldOut(Fitter fitter, LinearModel model, double lambda, List<Fold> folds) {
    CoefficientPenalty penalty = fitter.design().penalty(lambda);
    List<Round.Task<Examples, double[][]>> models = new ArrayList<>();
    double[] pairs = new double[2];
    Status status = Status.OPTIMAL;
    for (Fold training : folds) {
      Status stop = fitter.loop().interruption();
      if (stop != null) {
        return new OfFolds(null, stop);
      }
      Route route = fitter.route(training);
      route.startFrom(penalty.nearestInDomain(fitter.design().variables(model)));
      Outcome<double[]> fit =
          fitter.loop().aside(route.toward(penalty), fitter.loop().options().tolerance());
      status = RegularizationPath.worse(status, fit.status());
      if (RegularizationPath.isCutShort(status)) {
        return new OfFolds(null, status);
      } else if (model.loss().ranksRows()) {
        Vectors.addTo(pairs, 1, pairs(fitter, fit.solution(), training.complement()));
      } else {
        models.add(predictors(fitter, fit.solution()));
      }
    }
    Metrics metrics =
        model.loss().ranksRows()
            ? Metrics.ofPairs(pairs)
            : score(fitter, model, byFold(folds, models));
    return new OfFolds(new Assessment(metrics, true), status);
  }

  /** Each row's η by the model of the rows outside its fold. */
  private static Round.Task<Examples, double[][]> byFold(
      List<Fold> folds, List<Round.Task<Examples, double[][]>> models) {
    return (block, memory) -> {
      double[][] eta = models.get(0).run(block, memory);
      for (int f = 1; f < folds.size(); f++) {
        int[] rows = Vectors.support(folds.get(f).complement().weights(block, memory));
        double[][] own = models.get(f).run(block, memory);
        Arrays.setAll(eta, c -> Vectors.with(eta[c], rows, Vectors.select(own[c], rows)));
      }
      return eta;
    };
  }

  /** Harrell's, among these rows; null for all. */
  private static double[] pairs(Fitter fitter, double[] x, @Nullable Fold fold) {
    CoxLoss.Setup setup = fitter.ranked(fold);
    return Vectors.plus(
        fitter.rows().run(Round.sum("concordance", Round.Access.NONE, 0, Harrell.within(setup, x))),
        Concordance.of(fitter.rows(), Harrell.between(setup, x)));
  }

  private static Round.Task<Examples, double[][]> predictors(Fitter fitter, double[] x) {
    Coefficients point = fitter.design().units().coefficients(x);
    int outputs = fitter.design().units().outputs();
    return (block, memory) -> new Predictor(point, outputs).of(block.features(), block::offset);
  }

  private static Metrics score(
      Fitter fitter, LinearModel model, Round.Task<Examples, double[][]> predictors) {
    Response labels = new Response(fitter.design().response().classes(), false, 0);
    double shift = fitter.design().response().shift();
    try (Engine<Scored> scored =
        fitter
            .rows()
            .map(
                (block, memory) ->
                    new Scored(
                        Vectors.map(block.labels(), labels::of),
                        Vectors.of(block.count(), block::weight),
                        Arrays.stream(predictors.run(block, memory))
                            .map(row -> Vectors.map(row, value -> value + shift))
                            .toArray(double[][]::new),
                        Sides.NONE,
                        Gaps.NONE,
                        0))) {
      return Metrics.of(model, scored);
    }
  }
}
