package io.proxark.internal.objective;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.data.Gaps;
import io.proxark.internal.data.Response;
import io.proxark.internal.data.Sides;
import io.proxark.internal.data.Summary;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.Family;
import io.proxark.internal.loss.Likelihood;
import io.proxark.internal.loss.NegativeBinomial;
import io.proxark.internal.loss.Squared;
import io.proxark.internal.model.Design;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.round.Round;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.DataTerm;
import io.proxark.internal.rows.MeanLoss;
import io.proxark.internal.rows.Predictor;
import io.proxark.internal.rows.Residuals;
import io.proxark.internal.rows.RowModel;
import io.proxark.internal.rows.RowPass;
import io.proxark.internal.rows.RowScores;
import io.proxark.internal.rows.Scores;
import io.proxark.internal.rows.Standardization;
import io.proxark.internal.score.Assessment;
import io.proxark.internal.score.Experience;
import io.proxark.internal.score.Metrics;
import io.proxark.internal.score.Scored;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A sum over rows, each with a loss of its own predictor. */
class RowSum implements Objective {
  /** So many coefficients stay in the processor's cache, and so their models share a pass. */
  private static final int CACHED_COEFFICIENTS = 20_000;

  private static final int MOST_IN_A_PASS = 20;

  final Ground ground;
  final Design design;
  private final Family family;

  RowSum(Ground ground, Family family) {
    this.ground = ground;
    this.design = ground.design();
    this.family = family;
  }

  @Override
  public Ground ground() {
    return ground;
  }

  @Override
  public Family family() {
    return family;
  }

  /** The same with another parameter of the loss. */
  RowSum with(Family other) {
    return new RowSum(ground, other);
  }

  @Override
  public DataTerm.Spec term(@Nullable Fold fold) {
    return ground.loss(family, fold);
  }

  @Override
  public Optional<Estimation> estimation(CoefficientPenalty shared) {
    return design.spec().estimatesTheta()
        ? Optional.of(new Overdispersion(this))
        : Optional.empty();
  }

  @Override
  public RowSum after(Earlier earlier) {
    return design.spec().estimatesTheta() && earlier.model().loss().equals(Families.nameOf(family))
        ? with(new NegativeBinomial(earlier.model().parameter()))
        : this;
  }

  @Override
  public List<String> notes() {
    return design.spec().estimatesTheta() && family.parameter() >= Overdispersion.greatest(design)
        ? List.of(
            "the counts vary no more than Poisson's, so theta has no finite estimate and stands at"
                + " its limit")
        : List.of();
  }

  /** Gives a block's η by output and row, less the shift of the response. */
  Round.Task<Examples, double[][]> predictors(Trained fit) {
    Coefficients point = design.units().coefficients(fit.x());
    int outputs = design.units().outputs();
    return (block, memory) -> new Predictor(point, outputs).of(block.features(), block::offset);
  }

  @Override
  public DenseMatrix gram(int[] variables) {
    Standardization one = new Standardization(design.units().centres(), design.units().scales(), 1);
    MeanLoss.Spec squares =
        new MeanLoss.Spec(new Squared(), design.response(), null, one, 1, false);
    return requireNonNull(
        ground
            .over(squares)
            .evaluate(new double[one.width()], new HessianRequest(variables, 1))
            .hessian());
  }

  @Override
  public double[] heldOut(Fold training, List<double[]> models) {
    RowModel model = ground.loss(family, training.complement()).model(1, 0, false);
    List<Coefficients> points = models.stream().map(design.units()::coefficients).toList();
    int together =
        Math.max(1, Math.min(CACHED_COEFFICIENTS / points.get(0).length(), MOST_IN_A_PASS));
    return ground.sum(
        "validate",
        (block, memory) ->
            IntStream.iterate(0, k -> k < points.size(), k -> k + together)
                .mapToObj(k -> points.subList(k, Math.min(points.size(), k + together)))
                .map(some -> new RowPass(block, memory, model, some).values())
                .reduce(Vectors::concat)
                .orElseThrow());
  }

  /** Each row's η by the model of the rows outside its fold. */
  private Round.Task<Examples, double[][]> byFold(List<Trained> fits) {
    List<Round.Task<Examples, double[][]>> models = fits.stream().map(this::predictors).toList();
    List<Fold> folds =
        fits.stream().skip(1).map(fit -> requireNonNull(fit.fold()).complement()).toList();
    return (block, memory) -> {
      double[][] eta = models.get(0).run(block, memory).clone();
      for (int f = 0; f < folds.size(); f++) {
        int[] rows = Vectors.support(folds.get(f).weights(block, memory));
        double[][] own = models.get(f + 1).run(block, memory);
        Arrays.setAll(eta, c -> Vectors.with(eta[c], rows, Vectors.select(own[c], rows)));
      }
      return eta;
    };
  }

  @Override
  public Assessment assess(List<Trained> fits) {
    Round.Task<Examples, double[][]> predictors = byFold(fits);
    Response labels = new Response(design.response().classes(), false, 0);
    double shift = design.response().shift();
    double[] x = fits.get(0).x();
    try (Engine<Scored> scored =
        ground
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
      return new Assessment(
          Metrics.of(model(x), scored),
          isLikelihood() && ground.byRows()
              ? Experience.of(ground.rows(), design, predictors, x[x.length - 1])
              : null,
          fits.get(0).fold() != null);
    }
  }

  @Override
  public boolean isLikelihood() {
    return family instanceof Likelihood;
  }

  Residuals residuals(double[] x) {
    return new Residuals((Likelihood) family, design.response(), predictors(new Trained(null, x)));
  }

  @Override
  public Goodness goodness(Outcome<double[]> fit, int[] variables) {
    return goodness(fit.solution(), variables.length);
  }

  /** As R's {@code glm}, for so many coefficients, in two rounds. */
  Goodness goodness(double[] x, double count) {
    Summary data = design.data().summary();
    Residuals residuals = residuals(x);
    double[] statistics = ground.sum("deviance", residuals::statistics);
    Likelihood.Deviance fit =
        new Likelihood.Deviance(statistics[0], (double) data.counted(), data.weight());
    double logLikelihood =
        ground
            .sum(
                "likelihood",
                (block, memory) -> new double[] {residuals.logLikelihood(block, memory, fit)})[0];
    double freedom = fit.rows() - count;
    return new Goodness(
        fit.value(),
        !family.hasDispersion() ? 1 : freedom > 0 ? statistics[1] / freedom : Double.NaN,
        logLikelihood,
        count + (family.hasDispersion() || design.spec().estimatesTheta() ? 1 : 0),
        freedom);
  }

  Scores scores(double[] x, int[] variables) {
    return new RowScores(residuals(x), variables, x.length - 1);
  }

  /** A term whose Hessian is the information. */
  SmoothTerm information() {
    return ground.information((Likelihood) family);
  }

  @Override
  public Optional<Inference> inference(
      double[] x, int[] variables, Errors kind, Goodness goodness) {
    return Inference.inverse(Inference.summed(ground, information(), x, variables))
        .map(
            bread ->
                Inference.of(
                    kind,
                    design,
                    design.model(x),
                    variables,
                    kind == Errors.MODEL
                        ? DenseMatrix.square(Vectors.times(goodness.dispersion(), bread.values()))
                        : new Sandwich(ground, scores(x, variables), design.units(), variables)
                            .covariance(bread, kind),
                    kind == Errors.MODEL && family.hasDispersion()
                        ? goodness.freedom()
                        : Double.POSITIVE_INFINITY));
  }
}
