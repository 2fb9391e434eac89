package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.Family;
import io.proxark.internal.loss.Weibull;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.objective.Earlier;
import io.proxark.internal.objective.Objective;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.stored.Link;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.terms.Term;
import io.proxark.internal.terms.Terms;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** An earlier model that a fit begins at. Features and classes are matched by name. */
record Start(Earlier earlier, StoredModel model) {
  Start(Earlier earlier) {
    this(earlier, earlier.model());
  }

  /**
   * A standardized variable this many spreads from the empty model has the start checked in a
   * round.
   */
  private static final double SUSPECT = 10;

  /** The variables to begin at; those of the empty model if it is the better start. */
  double[] on(Fitter fitter, double lambda, Schema schema) {
    Objective objective = fitter.objective();
    Design design = fitter.design();
    require(
        model.link() == objective.family().link(),
        "the model to start from has the {} loss, whose coefficients mean something else than those"
            + " of {}",
        model.loss(),
        Families.nameOf(objective.family()));
    CoefficientPenalty penalty = fitter.penalty(lambda);
    double[] empty = design.start();
    double[] x =
        penalty.nearestInDomain(
            objective.withLevels(
                objective.variables(matched(objective.model(empty), schema, penalty)), earlier));
    if (Vectors.maxAbs(Vectors.minus(x, empty)) <= SUSPECT * design.spread()) {
      return x;
    }
    SmoothTerm loss = objective.ground().over(objective.term(null));
    ToDoubleFunction<double[]> value =
        at ->
            loss.evaluate(at).value()
                + objective.added(null).map(term -> term.evaluate(at).value()).orElse(0.0)
                + penalty.value(at);
    return value.applyAsDouble(x) <= value.applyAsDouble(empty) ? x : empty;
  }

  /** A new level gets its term's mean effect, and a new column 0. */
  private LinearModel matched(LinearModel empty, Schema schema, CoefficientPenalty penalty) {
    StoredModel centred = model.centred();
    Map<String, Integer> known = new HashMap<>();
    List<String> names = model.featureNames();
    IntStream.range(0, names.size()).forEach(f -> known.put(names.get(f), f));
    Features features = empty.features();
    double[][] coefficients = new double[empty.outputs()][features.count()];
    double[] intercepts = empty.intercepts().clone();
    int[] starts = Terms.starts(schema.terms());
    for (int c = 0; c < empty.outputs(); c++) {
      int before = empty.outputs() == 1 ? 0 : model.classes().indexOf(empty.classes().get(c));
      if (before < 0) {
        continue;
      }
      double[] own = coefficients[c];
      intercepts[c] = centred.intercepts()[before];
      Arrays.setAll(
          own,
          f ->
              Optional.ofNullable(known.get(features.name(f)))
                  .map(old -> centred.coefficients()[before][old])
                  .orElse(0.0));
      for (int t = 0; t < schema.terms().size(); t++) {
        if (schema.terms().get(t).hasLevels()) {
          // The levels move together, to where a held one is 0, or else to where they were.
          double shift =
              IntStream.range(starts[t], starts[t + 1])
                  .filter(f -> penalty.isFixed(features.first() + f))
                  .mapToDouble(f -> -own[f])
                  .findFirst()
                  .orElse(meanEffect(schema.terms().get(t), before));
          IntStream.range(starts[t], starts[t + 1]).forEach(f -> own[f] += shift);
          intercepts[c] -= shift;
        }
      }
    }
    Family loss = model.link() == Link.LIFETIME ? new Weibull(model.parameter()) : empty.loss();
    return new LinearModel(loss, features, empty.classes(), coefficients, intercepts);
  }

  private double meanEffect(Term term, int output) {
    return model.schema().terms().stream()
        .filter(old -> old.label().equals(term.label()) && old.meanEffects().length > 0)
        .mapToDouble(old -> old.meanEffects()[output])
        .findAny()
        .orElse(0);
  }
}
