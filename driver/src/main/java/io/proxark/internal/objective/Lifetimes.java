package io.proxark.internal.objective;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Fold;
import io.proxark.internal.data.Sides;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Weibull;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.newton.LogTerm;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.newton.Sum;
import io.proxark.internal.rows.Residuals;
import io.proxark.internal.rows.Scores;
import io.proxark.internal.score.Assessment;
import io.proxark.internal.score.Metrics;
import io.proxark.internal.survival.WeibullScores;
import io.proxark.internal.syntax.Computed;
import io.proxark.internal.syntax.Node;
import io.proxark.internal.terms.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Weibull times, in the convex form of {@link Weibull}: the label is the event, and the last
 * feature is log t less the offset. The user sees log t = intercept + offset + xᵀβ + σ·noise.
 */
final class Lifetimes extends RowSum {
  private final Map<Integer, LogTerm> byFold = new HashMap<>();

  Lifetimes(Ground ground) {
    super(ground, ground.design().family());
  }

  static Schema reading(Schema schema) {
    Function<String, Node> expression =
        column -> schema.computed(column).map(Computed::expression).orElse(Node.name(column));
    String label = requireNonNull(schema.label());
    Node time = expression.apply(label);
    Node log = time.with(Node.Kind.CALL, "log", List.of(time));
    Computed last =
        Computed.of(
            "the log of " + label,
            schema.offset() == null ? log : log.plus("-", expression.apply(schema.offset())));
    return schema.computing(last).followedBy(last.name()).predicting(label, null);
  }

  /** The rows of MLlib's estimator have their event as the label already. */
  static ModelSpec prepare(TrainingData data, ModelSpec spec) {
    if (data.summary().eventCodes() == 0) {
      return spec;
    }
    require(spec.fused() == 0, "the weibull loss takes no --fused; write fused(…) in a formula");
    int code = data.summary().eventCode();
    data.revise(
        "label the events",
        (block, memory) -> {
          double[] events =
              block.count() == 0
                  ? new double[0]
                  : requireNonNull(block.sides().get(Sides.Side.EVENT));
          return block
              .withLabels(Vectors.map(events, event -> event == code ? 1 : 0))
              .withSides(block.sides().with(Sides.Side.TIME, block.labels()));
        });
    return spec.freeingLast(data.features().count());
  }

  @Override
  public Optional<SmoothTerm> added(@Nullable Fold fold) {
    return Optional.of(logTerm(fold));
  }

  /** Its weight is the share of events among these rows. */
  private LogTerm logTerm(@Nullable Fold fold) {
    LogTerm all = design.logTerm().orElseThrow();
    return fold == null
        ? all
        : byFold.computeIfAbsent(
            fold.heldOut() ? ~fold.index() : fold.index(),
            key -> {
              double[] sums =
                  ground.sum(
                      "count events",
                      (block, memory) -> {
                        double[] weights = fold.weights(block, memory);
                        return new double[] {
                          Vectors.dot(weights, block.labels()), Vectors.sum(weights)
                        };
                      });
              require(
                  sums[0] > 0 || fold.heldOut(),
                  "a fold leaves no event to be fitted. Use fewer folds");
              return new LogTerm(all.variable(), Vectors.ratio(sums[0], sums[1]), all.unit());
            });
  }

  @Override
  public LinearModel model(double[] x) {
    LinearModel convex = design.model(x);
    double[] gamma = convex.coefficients()[0];
    double scale = 1 / gamma[gamma.length - 1];
    return new LinearModel(
        new Weibull(scale),
        convex.features().withoutLast(),
        List.of(),
        new double[][] {Vectors.of(gamma.length - 1, f -> 0 - scale * gamma[f])},
        new double[] {0 - scale * convex.intercepts()[0]});
  }

  @Override
  public double[] variables(LinearModel model) {
    double shape = 1 / model.loss().parameter();
    double[] gamma =
        Vectors.concat(Vectors.times(-shape, model.coefficients()[0]), new double[] {shape});
    return design.variables(
        new LinearModel(
            family(),
            design.data().features(),
            List.of(),
            new double[][] {gamma},
            Vectors.times(-shape, model.intercepts())));
  }

  /**
   * Features that fit the times exactly are a matter for the certificate, so log t counts as free
   * of them.
   */
  @Override
  public DenseMatrix gram(int[] variables) {
    DenseMatrix all = super.gram(variables);
    int time = Arrays.binarySearch(variables, logTerm(null).variable());
    return DenseMatrix.of(
        all.rows(), all.rows(), (k, l) -> k != time && l != time ? all.get(k, l) : k == l ? 1 : 0);
  }

  @Override
  public double[] heldOut(Fold training, List<double[]> models) {
    double[] sums = super.heldOut(training, models);
    LogTerm term = logTerm(training.complement());
    for (int k = 0; k < models.size(); k++) {
      sums[2 * k + 1] += sums[2 * k] * term.evaluate(models.get(k)).value();
    }
    return sums;
  }

  @Override
  public Assessment assess(List<Trained> fits) {
    return new Assessment(Metrics.ofPairs(new double[2]), null, fits.get(0).fold() != null);
  }

  /**
   * As survreg, with the density of t itself, which has the factor 1/t. The deviance is −2 times
   * its log.
   */
  @Override
  public Goodness goodness(Outcome<double[]> fit, int[] variables) {
    Residuals residuals = residuals(fit.solution());
    double[] sums =
        ground.sum(
            "likelihood",
            (block, memory) -> {
              double[] own = new double[1];
              residuals.forEach(
                  block, memory, (row, weight, y, eta, terms) -> own[0] += weight * terms.value);
              double[] times = block.sides().get(Sides.Side.TIME);
              for (int row = 0; times != null && row < times.length; row++) {
                own[0] += block.weight(row) * block.labels()[row] * Math.log(times[row]);
              }
              return own;
            });
    double loss = sums[0] + ground.weight() * logTerm(null).evaluate(fit.solution()).value();
    return new Goodness(2 * loss, 1, -loss, variables.length, Double.NaN);
  }

  @Override
  SmoothTerm information() {
    return new Sum(super.information(), logTerm(null));
  }

  @Override
  Scores scores(double[] x, int[] variables) {
    LogTerm term = logTerm(null);
    return new WeibullScores(
        super.scores(x, variables),
        Arrays.binarySearch(variables, term.variable()),
        x[term.variable()] / term.unit());
  }

  /** By the delta method, with β = −γ/a and log σ = −log a. */
  @Override
  public Optional<Inference> inference(
      double[] x, int[] variables, Errors kind, Goodness goodness) {
    return super.inference(x, variables, kind, goodness)
        .map(
            convex -> {
              int last = convex.estimates().length - 1;
              double shape = convex.estimates()[last];
              double[] estimates =
                  Vectors.of(
                      last + 1, k -> k == last ? -Math.log(shape) : -convex.estimates()[k] / shape);
              DenseMatrix slopes =
                  DenseMatrix.of(
                      last + 1,
                      last + 1,
                      (k, l) -> k == l ? -1 / shape : l == last ? -estimates[k] / shape : 0);
              List<String> names = new ArrayList<>(convex.names());
              names.set(last, "log(scale)");
              return new Inference(
                  kind,
                  names,
                  convex.features(),
                  estimates,
                  DenseMatrix.product(slopes.times(convex.covariance()), false, slopes, true),
                  convex.freedom());
            });
  }
}
