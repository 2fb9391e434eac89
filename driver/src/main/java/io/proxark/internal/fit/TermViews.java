package io.proxark.internal.fit;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.objective.Inference;
import io.proxark.internal.report.Figure;
import io.proxark.internal.report.View;
import io.proxark.internal.score.Experience;
import io.proxark.internal.terms.FactorTerm;
import io.proxark.internal.terms.Term;
import io.proxark.internal.terms.Terms;
import io.proxark.internal.text.NumberStyle;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** The pictures of a model's terms: their effects, and actual against expected by level. */
final class TermViews {
  /** The terms that move the predictor most are shown, up to so many. */
  private static final int MOST_TERMS = 12;

  private static final int MOST_LEVELS = 25;

  /** More levels are no curve that a page could show. */
  private static final int LONGEST_CURVE = 500;

  private final FitResult fit;
  private final List<Term> terms;
  private final int[] starts;
  private final double[] coefficients;
  private final String ratio;

  /** For a model with one output. */
  TermViews(FitResult fit) {
    this.fit = fit;
    terms = fit.schema().vector() == null ? fit.schema().terms() : List.of();
    starts = Terms.starts(terms);
    coefficients = fit.model().coefficients()[0];
    ratio = fit.model().loss().link().ratio();
  }

  private double[] own(double[] byFeature, int term) {
    return Arrays.copyOfRange(byFeature, starts[term], starts[term + 1]);
  }

  /** In the order of the formula. */
  private IntStream largest(IntPredicate wanted) {
    double[] sizes =
        Vectors.of(
            terms.size(),
            t ->
                wanted.test(t)
                    ? Double.MIN_NORMAL
                        + Vectors.norm(Vectors.times(own(coefficients, t), own(fit.scales(), t)))
                    : 0);
    return Arrays.stream(Vectors.largest(sizes, MOST_TERMS)).sorted();
  }

  List<Figure> effects() {
    return largest(t -> Vectors.nonzeros(own(coefficients, t)) > 0)
        .mapToObj(
            t -> terms.get(t).curve().map(curve -> curve(t, curve)).orElseGet(() -> byLevel(t)))
        .toList();
  }

  private String scale() {
    return ratio.isEmpty() ? "effect" : ratio;
  }

  private double shown(double effect) {
    return ratio.isEmpty() ? effect : Math.exp(effect);
  }

  /** Adds the effects of some weighted sums of a term's coefficients, with their intervals. */
  private Figure draw(Figure figure, int term, int count, IntFunction<double[]> weights) {
    double[] beta = own(coefficients, term);
    double[] effects = Vectors.of(count, k -> Vectors.dot(weights.apply(k), beta));
    figure.curve(scale(), Vectors.map(effects, this::shown));
    Inference inference = fit.inference();
    if (inference == null) {
      return figure;
    }
    double reach = inference.reach();
    double[] halves =
        Vectors.of(count, k -> reach * inference.errorOf(starts[term], weights.apply(k)));
    return figure.band(
        Vectors.map(Vectors.minus(effects, halves), this::shown),
        Vectors.map(Vectors.plus(effects, halves), this::shown));
  }

  private String intervals() {
    return fit.inference() == null ? "." : ", with 95% intervals.";
  }

  private Figure curve(int term, Term.Curve curve) {
    double[] means = own(fit.means(), term);
    Term own = terms.get(term);
    return draw(
        Figure.lines(
            "Effect of " + own.label(),
            "The " + scale() + " against the mean row" + intervals(),
            own.columns().get(0),
            curve.x(),
            Figure.Log.NONE),
        term,
        curve.x().length,
        k -> Vectors.minus(curve.features()[k], means));
  }

  /** A chart with a place for some features of a term. */
  private record Axis(Figure figure, int[] features, boolean dotted) {}

  /** Many levels that are rising numbers make a curve. Of many others, the commonest are shown. */
  private Axis axis(int term, String title, String note) {
    Term own = terms.get(term);
    List<String> names = own instanceof FactorTerm factor ? factor.levels() : own.names();
    double[] means = own(fit.means(), term);
    int[] present =
        Vectors.where(means.length, f -> means[f] != 0 || coefficients[starts[term] + f] != 0);
    double[] x = Vectors.of(present.length, k -> NumberStyle.PLAIN.parse(names.get(present[k])));
    if (present.length > MOST_LEVELS
        && present.length <= LONGEST_CURVE
        && IntStream.range(1, x.length).allMatch(k -> x[k] > x[k - 1])) {
      return new Axis(Figure.lines(title, note, own.label(), x, Figure.Log.NONE), present, false);
    }
    int[] shown =
        present.length <= MOST_LEVELS
            ? present
            : Arrays.stream(Vectors.largest(means, MOST_LEVELS)).sorted().toArray();
    String extent =
        shown.length < present.length
            ? " The commonest " + shown.length + " of " + View.count(present.length, "level") + "."
            : "";
    return new Axis(
        Figure.dots(title, note + extent, Arrays.stream(shown).mapToObj(names::get).toList()),
        shown,
        true);
  }

  private Figure byLevel(int term) {
    Term own = terms.get(term);
    Axis axis =
        axis(
            term,
            "Effect of " + own.label(),
            "The " + scale() + (own.hasLevels() ? " by level" : " of each feature") + intervals());
    int width = own.width();
    Figure figure =
        draw(
            axis.figure,
            term,
            axis.features.length,
            k -> Vectors.with(new double[width], new int[] {axis.features[k]}, new double[] {1}));
    return axis.dotted ? figure.mark("none", shown(0)) : figure;
  }

  /** {@code rows} is a sentence that says which rows were scored. */
  List<Figure> byLevel(Experience experience, String rows) {
    return largest(t -> terms.get(t) instanceof FactorTerm && experience.features() > 0)
        .mapToObj(
            t -> {
              Axis axis =
                  axis(
                      t,
                      "Actual and expected by " + terms.get(t).label(),
                      rows + "Weighted means.");
              List<Experience.Group> groups =
                  Arrays.stream(axis.features)
                      .mapToObj(f -> experience.ofLevel(starts[t] + f))
                      .toList();
              return compared(axis.figure, groups);
            })
        .toList();
  }

  static Figure compared(Figure figure, List<Experience.Group> groups) {
    return figure
        .curve("actual", groups.stream().mapToDouble(Experience.Group::actual).toArray())
        .curve("expected", groups.stream().mapToDouble(Experience.Group::expected).toArray());
  }
}
