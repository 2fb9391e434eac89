package io.proxark.internal.fit;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Names;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Families;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.objective.Goodness;
import io.proxark.internal.objective.KeyReport;
import io.proxark.internal.report.View;
import io.proxark.internal.score.Assessment;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.terms.Key;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a fit's summary and its report open with: the data, the model, and how well it predicts. */
record FitFacts(FitResult fit, IntFunction<String> names) {
  private static final int MOST_EFFECTS = 5;
  private static final int MOST_LISTED = 8;

  /** The scores are those of the chosen model, and so are left out for others. */
  Map<String, String> of(LinearModel model, double lambda, double[] standardized) {
    Map<String, String> facts = new LinkedHashMap<>();
    int width = model.features().count();
    String formula = fit.schema().source().formula();
    if (formula != null) {
      facts.put("formula", formula.strip().replaceAll("\\s+", " "));
    }
    facts.put(
        "data",
        fit.source() + ": " + View.count(fit.rows(), "row") + ", " + View.count(width, "feature"));
    facts.put(
        "label",
        fit.schema().label()
            + classes(model)
            + ", with the "
            + Families.nameOf(model.loss())
            + " loss"
            + parameter(model)
                .map(name -> " and " + name + " " + View.rounded(model.loss().parameter()))
                .orElse(""));
    if (formula == null || lambda > 0 || model.outputs() > 1) {
      addCoefficients(facts, model, lambda, standardized);
    }
    addKeys(facts);
    if (lambda == fit.lambda()) {
      addScores(facts, model);
    }
    return facts;
  }

  /** The name of a loss's parameter, if it is one that a fit may estimate. */
  static Optional<String> parameter(LinearModel model) {
    return Optional.ofNullable(
        Map.of("negative-binomial", "theta", "weibull", "scale")
            .get(Families.nameOf(model.loss())));
  }

  private void addCoefficients(
      Map<String, String> facts, LinearModel model, double lambda, double[] standardized) {
    int width = model.features().count();
    facts.put(
        "model",
        String.format(
            Locale.ROOT,
            "%d of %d coefficients nonzero at lambda %.6g, from %d rows",
            model.nonzeros(),
            (long) model.outputs() * width,
            lambda,
            fit.rows()));
    facts.put(
        "intercept",
        listed(
            IntStream.range(0, model.outputs())
                .mapToObj(
                    c ->
                        (model.outputs() == 1 ? "" : model.classes().get(c) + " ")
                            + View.rounded(model.intercepts()[c]))));
    if (model.nonzeros() > 0) {
      facts.put(
          "effects",
          listed(
              Arrays.stream(Vectors.largest(standardized, MOST_EFFECTS))
                  .mapToObj(
                      v ->
                          names.apply(v)
                              + " "
                              + View.rounded(model.coefficients()[v / width][v % width]))));
    }
  }

  private void addKeys(Map<String, String> facts) {
    KeyReport keys = fit.keys();
    for (int k = 0; k < keys.fitted().size(); k++) {
      KeyTerms key = keys.terms().get(k);
      List<Integer> groups = keys.keys().get(k).groups();
      String deviations =
          listed(
              IntStream.range(0, key.terms().size())
                  .filter(t -> groups.isEmpty() || groups.get(t) != Key.ABSENT)
                  .mapToObj(t -> key.terms().get(t) + " " + View.rounded(key.deviations()[t])));
      facts.put(
          "by " + key.name(),
          View.count(key.levels(), "level")
              + (keys.origin().isEmpty() ? ", absorbed" : "; standard deviation of " + deviations)
              + (key.correlations().length == 0
                  ? ""
                  : "; correlation "
                      + listed(Arrays.stream(key.correlations()).mapToObj(View::rounded))));
    }
    if (!keys.origin().isEmpty()) {
      Stream<String> strengths =
          Arrays.stream(keys.all(KeyTerms::strengths))
              .mapToObj(
                  strength -> Double.isFinite(strength) ? View.rounded(strength) : "Infinity");
      boolean shown = keys.keys().stream().allMatch(key -> key.groups().isEmpty());
      facts.put(
          shown ? "strengths" : "variances",
          shown ? listed(strengths) + " (" + keys.origin() + ")" : keys.origin());
    }
  }

  private void addScores(Map<String, String> facts, LinearModel model) {
    Assessment assessment = fit.assessment();
    String scores = assessment == null ? "" : scores(assessment.metrics().values(model));
    if (assessment != null && !scores.isEmpty()) {
      facts.put(assessment.heldOut() ? "held out" : "in sample", scores);
    }
    Goodness goodness = fit.goodness();
    if (goodness != null) {
      List<String> labels = List.of("deviance", "dispersion", "log-likelihood", "AIC");
      double[] figures = {
        goodness.deviance(), goodness.dispersion(), goodness.logLikelihood(), goodness.aic()
      };
      facts.put(
          "inference",
          listed(
                  IntStream.range(0, figures.length)
                      .filter(k -> Double.isFinite(figures[k]))
                      .mapToObj(k -> labels.get(k) + " " + View.precise(figures[k])))
              + (fit.inference() == null
                  ? ""
                  : "; " + Names.of(fit.inference().kind()) + " errors"));
    }
  }

  private static String classes(LinearModel model) {
    List<String> classes = model.classes();
    return classes.isEmpty()
        ? ""
        : model.outputs() == 1
            ? ": "
                + Names.quote(classes.get(1))
                + " is the positive class, against "
                + Names.quote(classes.get(0))
            : ": " + classes.size() + " classes";
  }

  private static String scores(Map<String, Double> values) {
    Map<String, String> shown =
        Map.of(
            "r2",
            "R²",
            "rmse",
            "RMSE",
            "auc",
            "AUC",
            "accuracy",
            "accuracy",
            "concordance",
            "concordance");
    return listed(
        Stream.of("r2", "rmse", "auc", "accuracy", "concordance")
            .filter(values::containsKey)
            .map(name -> shown.get(name) + " " + View.rounded(requireNonNull(values.get(name)))));
  }

  private static String listed(Stream<String> items) {
    List<String> all = items.toList();
    return String.join(", ", all.subList(0, Math.min(all.size(), MOST_LISTED)))
        + (all.size() > MOST_LISTED ? ", …" : "");
  }
}
