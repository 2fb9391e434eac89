package io.proxark.internal.fit;

import io.proxark.control.Status;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.linear.CrossValidation;
import io.proxark.internal.linear.LinearModel;
import io.proxark.internal.linear.RegularizationPath;
import io.proxark.internal.report.Figure;
import io.proxark.internal.report.View;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The pictures of a fit. Coefficients are drawn for one standard deviation of their feature. */
public final class FitViews {
  private static final int MOST_CURVES = 10;
  private static final int MOST_LAMBDAS = 200;

  private final FitResult fit;
  private final IntFunction<String> names;
  private final List<Figure> alongPath = new ArrayList<>();

  public FitViews(FitResult fit, IntFunction<String> names) {
    this.fit = fit;
    this.names = names;
    if (fit.path() != null && fit.path().points().size() > 1) {
      alongPath.add(path(fit.path()));
    }
    if (fit.validation() != null && fit.validation().lambdas().length > 1) {
      alongPath.add(validation(fit.validation()));
    }
  }

  /** Of the chosen model, or of another on the same path. */
  public View of(LinearModel model, double lambda, Status status) {
    String subject =
        "A linear model with the "
            + model.loss().kind()
            + " loss, for "
            + View.count(fit.rows(), "row")
            + " and "
            + View.count(model.features().count(), "feature")
            + ", at λ = "
            + View.rounded(lambda)
            + ".";
    if (status == Status.INFEASIBLE || status == Status.DIVERGED) {
      return View.of(subject);
    }
    int width = model.features().count();
    Figure largest =
        Figure.bars(
            "Largest coefficients",
            "Bars are per standard deviation of the feature, and numbers in the data's units.",
            standardized(model),
            this::label,
            v -> View.rounded(model.coefficients()[v / width][v % width]));
    return new View(
        subject + " It keeps " + View.count(model.nonzeros(), "coefficient") + ".",
        Stream.concat(Stream.of(largest), alongPath.stream()).toList());
  }

  /** By output, and then by feature. */
  private double[] standardized(LinearModel model) {
    return Arrays.stream(model.coefficients())
        .map(row -> Vectors.times(row, fit.scales()))
        .reduce(Vectors::concat)
        .orElseThrow();
  }

  private String label(int coefficient) {
    LinearModel model = fit.outcome().solution();
    int width = model.features().count();
    return names.apply(coefficient % width)
        + (model.outputs() == 1 ? "" : " (" + model.classes().get(coefficient / width) + ")");
  }

  private static int[] thinned(int length) {
    int points = Math.min(length, MOST_LAMBDAS);
    return IntStream.range(0, points)
        .map(k -> (int) ((long) k * (length - 1) / (points - 1)))
        .toArray();
  }

  private Figure path(RegularizationPath path) {
    int[] shown = Figure.largest(standardized(fit.outcome().solution()), MOST_CURVES);
    int[] drawn =
        shown.length > 0
            ? shown
            : Figure.largest(standardized(path.model(path.points().size() - 1)), MOST_CURVES);
    int[] points = thinned(path.points().size());
    double[][] values =
        Arrays.stream(points)
            .mapToObj(k -> Vectors.select(standardized(path.model(k)), drawn))
            .toArray(double[][]::new);
    Figure figure =
        Figure.lines(
            "Path",
            "The largest coefficients, per standard deviation, as the penalty falls.",
            "λ",
            Vectors.select(path.lambdas(), points),
            Figure.Log.X);
    IntStream.range(0, drawn.length)
        .forEach(c -> figure.curve(label(drawn[c]), Vectors.of(points.length, k -> values[k][c])));
    return fit.validation() == null ? figure : figure.mark("chosen", fit.lambda());
  }

  private static Figure validation(CrossValidation validation) {
    double[] lambdas = validation.lambdas();
    int[] points = thinned(lambdas.length);
    return Figure.lines(
            "Cross-validation",
            "The loss on held-out rows, with one standard error either way.",
            "λ",
            Vectors.select(lambdas, points),
            Figure.Log.X)
        .curve("held-out loss", Vectors.select(validation.means(), points))
        .band(Vectors.select(validation.errors(), points))
        .mark("best", lambdas[validation.best()])
        .mark("one standard error", lambdas[validation.withinOneError()]);
  }
}
