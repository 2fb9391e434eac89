package io.proxark.internal.objective;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.data.Sides;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.model.Design;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Point;
import io.proxark.internal.round.Round;
import io.proxark.internal.score.Assessment;
import io.proxark.internal.score.Concordance;
import io.proxark.internal.score.Metrics;
import io.proxark.internal.stored.Baselines;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.survival.Baseline;
import io.proxark.internal.survival.CoxLoss;
import io.proxark.internal.survival.Harrell;
import io.proxark.internal.terms.Key;
import io.proxark.internal.terms.Schema;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Cox's partial likelihood, on rows that lie in the order of their times. */
record PartialLikelihood(Ground ground) implements Objective {
  @Override
  public CoxLoss.Spec term(@Nullable Fold fold) {
    Design design = ground.design();
    return new CoxLoss.Spec(
        design.units(),
        family().parameter() == 1,
        fold,
        design.data().summary().response().means()[1]);
  }

  private CoxLoss loss(@Nullable Fold fold) {
    return new CoxLoss(ground.rows(), term(fold));
  }

  /** The covariance among those at risk, on average over the events. */
  @Override
  public DenseMatrix gram(int[] variables) {
    Point start = loss(null).evaluate(ground.design().start(), new HessianRequest(variables, 1));
    return DenseMatrix.square(
        Vectors.times(1 / start.duality().stiffness(), requireNonNull(start.hessian()).values()));
  }

  /**
   * What they add to the weight and to the partial likelihood of the others (Verweij and van
   * Houwelingen).
   */
  @Override
  public double[] heldOut(Fold training, List<double[]> models) {
    return models.stream()
        .map(x -> Vectors.minus(loss(null).total(x), loss(training).total(x)))
        .reduce(new double[0], Vectors::concat);
  }

  @Override
  public Assessment assess(List<Trained> fits) {
    double[] pairs = new double[2];
    for (Trained fit : fits) {
      CoxLoss.Spec setup = term(fit.fold() == null ? null : fit.fold().complement());
      Vectors.addTo(pairs, 1, ground.sum("concordance", Harrell.within(setup, fit.x())));
      Vectors.addTo(pairs, 1, Concordance.of(ground.rows(), Harrell.between(setup, fit.x())));
    }
    return new Assessment(Metrics.ofPairs(pairs), null, fits.get(0).fold() != null);
  }

  @Override
  public boolean isLikelihood() {
    return true;
  }

  /** The deviance is twice minus the log partial likelihood. */
  @Override
  public Goodness goodness(Outcome<double[]> fit, int[] variables) {
    double loss = loss(null).total(fit.solution())[1];
    return new Goodness(2 * loss, 1, -loss, variables.length, Double.NaN);
  }

  /**
   * As coxph: from the observed information, but robust if a weight is fractional, since it then
   * counts no rows; and with no correction for few clusters.
   */
  @Override
  public Optional<Inference> inference(
      double[] x, int[] variables, Errors asked, Goodness goodness) {
    CoxLoss loss = loss(null);
    double[] found =
        ground.sum(
            "look at the weights",
            (block, memory) ->
                new double[] {
                  IntStream.range(0, block.count()).anyMatch(row -> block.weight(row) % 1 != 0)
                      ? 1
                      : 0,
                  block.sides().get(Sides.Side.ROW) == null ? 0 : 1
                });
    Errors kind = asked == Errors.MODEL && found[0] > 0 ? Errors.ROBUST : asked;
    return Inference.inverse(Inference.summed(ground, loss, x, variables))
        .map(
            bread -> {
              DenseMatrix covariance = bread;
              if (kind != Errors.MODEL && variables.length > 0) {
                Sandwich sandwich =
                    new Sandwich(ground, loss.scores(x, variables), loss.scaling(), variables);
                DenseMatrix meat =
                    kind == Errors.CLUSTERED
                        ? sandwich.byClusters().meat()
                        : found[1] > 0
                            ? sandwich.by((block, memory) -> copies(block)).meat()
                            : sandwich.byRow();
                covariance = Sandwich.around(bread, meat, 1);
              }
              return Inference.of(
                  kind, ground.design(), model(x), variables, covariance, Double.POSITIVE_INFINITY);
            });
  }

  /** A row and its entry have one score between them. */
  private static KeyColumn copies(Examples block) {
    double[] numbers = requireNonNull(block.sides().get(Sides.Side.ROW));
    return KeyColumn.ofNumbers(numbers.length, row -> (long) numbers[row]);
  }

  /** The baseline hazards, and the intercepts of any strata. The blocks lie by falling time. */
  @Override
  public KeyReport keep(Keeper keeper, Schema schema, Outcome<double[]> fit) {
    Round.Task<Examples, Baseline> baseline =
        Baseline.of(ground.rows(), term(null), fit.solution());
    keeper.keep(
        ground.rows(),
        new Keeper.Sheet(
            Baselines.FOLDER,
            Baselines.HEADER,
            (block, memory) -> baseline.run(block, memory).table(),
            LevelTable.empty(2),
            true));
    Key strata = schema.sides().stratum();
    if (strata == null) {
      return KeyReport.NONE;
    }
    KeyTerms named = KeyTerms.ofStrata(strata.name(), 0);
    Keeper.Digest kept =
        keeper.keep(
            ground.rows(),
            new Keeper.Sheet(
                named.folder(),
                named.header(List.of()),
                (block, memory) -> baseline.run(block, memory).intercepts(),
                LevelTable.empty(1),
                true));
    return new KeyReport(
        List.of(strata), List.of(KeyTerms.ofStrata(strata.name(), kept.count())), List.of(), "");
  }
}
