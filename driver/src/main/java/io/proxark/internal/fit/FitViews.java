package io.proxark.internal.fit;

import io.proxark.control.Status;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Families;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.objective.Keeper;
import io.proxark.internal.objective.KeyReport;
import io.proxark.internal.report.Figure;
import io.proxark.internal.report.View;
import io.proxark.internal.score.Assessment;
import io.proxark.internal.score.Experience;
import io.proxark.internal.score.Metrics;
import io.proxark.internal.stored.KeyTerms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The pictures of a fit. Coefficients are drawn for one standard deviation of their feature. */
public final class FitViews {
  private static final int MOST_CURVES = 10;
  private static final int MOST_LAMBDAS = 200;

  private static final int MOST_TERMS = 8;
  private static final int MOST_ROWS = 300;
  private static final double ROC_STEP = 0.01;

  private final FitResult fit;

  private final List<Figure> alongPath = new ArrayList<>();

  public FitViews(FitResult fit) {
    this.fit = fit;
    if (fit.path() != null && fit.path().fits().size() > 1) {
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
            + Families.nameOf(model.loss())
            + " loss, for "
            + View.count(fit.rows(), "row")
            + " and "
            + View.count(model.features().count(), "feature")
            + ", at λ = "
            + View.rounded(lambda)
            + ".";
    if (!FitResult.hasSolution(status)) {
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
    boolean byTerms =
        lambda == fit.lambda()
            && model.outputs() == 1
            && (fit.schema().source().formula() != null || fit.inference() != null);
    List<Figure> figures = new ArrayList<>(byTerms ? terms() : List.of(largest));
    if (!fit.keys().fitted().isEmpty()) {
      figures.addAll(levels(fit.keys(), model));
    }
    if (fit.assessment() != null && lambda == fit.lambda()) {
      figures.addAll(predictions(fit.assessment()));
    }
    figures.addAll(alongPath);
    return new View(
        subject + " It keeps " + View.count(model.nonzeros(), "coefficient") + ".",
        new FitFacts(fit, this::label).of(model, lambda, standardized(model)),
        figures);
  }

  /** The table of coefficients, and each term's effect. */
  private List<Figure> terms() {
    CoefficientTable table = new CoefficientTable(fit);
    String note =
        (table.ratio().isEmpty()
                ? "In the data's units."
                : "The " + table.ratio() + " is the exponential of the estimate.")
            + (fit.inference() == null
                ? " Zeros are left out."
                : " The last two columns are its 95% interval.");
    return Stream.concat(
            Stream.of(Figure.table("Coefficients", note, table.cells(MOST_ROWS))),
            new TermViews(fit).effects().stream())
        .toList();
  }

  /** The spread of every term, and the extreme levels of the first few. */
  private static List<Figure> levels(KeyReport keys, LinearModel model) {
    List<String> terms =
        keys.terms().stream()
            .flatMap(key -> key.terms().stream().map(term -> key.name() + ": " + term))
            .toList();
    double[] deviations = keys.all(KeyTerms::deviations);
    List<Figure> figures =
        new ArrayList<>(
            List.of(
                Figure.bars(
                    "Spread by key",
                    "The standard deviation of each term among its levels, in the data's units.",
                    deviations,
                    terms::get,
                    t -> View.rounded(deviations[t]))));
    for (int k = 0; k < keys.terms().size(); k++) {
      KeyTerms key = keys.terms().get(k);
      LevelTable extremes = keys.extremes().get(k);
      List<String> columns = key.coefficients(model.outputNames());
      for (int j = 0;
          j < Math.min(columns.size(), extremes.values().columns())
              && j * keys.terms().size() < MOST_TERMS;
          j++) {
        double[] all = extremes.column(j);
        int[] shown = Vectors.largest(all, Keeper.Digest.EXTREMES);
        figures.add(
            Figure.bars(
                "Most extreme levels of " + key.name() + ": " + columns.get(j),
                "Of " + View.count(key.levels(), "level") + ". Each is added to the shared model.",
                Vectors.select(all, shown),
                level -> extremes.levels().get(shown[level]),
                level -> View.rounded(all[shown[level]])));
      }
    }
    return figures;
  }

  private List<Figure> predictions(Assessment assessment) {
    Metrics metrics = assessment.metrics();
    String rows = assessment.heldOut() ? "On held-out rows. " : "On the rows that were fitted. ";
    List<Figure> figures = new ArrayList<>();
    Experience experience = assessment.experience();
    if (experience != null) {
      List<Experience.Group> deciles = experience.deciles();
      figures.add(
          TermViews.compared(
              Figure.lines(
                  "Actual and expected by decile",
                  rows
                      + "Weighted means, by tenths of the rows in the order of their prediction"
                      + " without any offset.",
                  "decile",
                  Vectors.of(deciles.size(), k -> k + 1),
                  Figure.Log.NONE),
              deciles));
      figures.addAll(new TermViews(fit).byLevel(experience, rows));
    }
    List<double[]> roc = metrics.roc(ROC_STEP);
    if (!roc.isEmpty()) {
      figures.add(
          withDiagonal(
              chart(
                  "ROC curve",
                  rows + "The positive rows that are found, as the threshold falls.",
                  "false positive rate",
                  "true positive rate",
                  roc),
              "chance",
              roc));
    }
    List<double[]> calibration = metrics.calibration();
    if (!calibration.isEmpty() && experience == null) {
      figures.add(
          withDiagonal(
              chart(
                  "Calibration",
                  rows + "How often a predicted probability came true.",
                  "predicted probability",
                  "observed share",
                  calibration),
              "perfect",
              calibration));
    }
    return figures;
  }

  private static Figure chart(
      String title, String note, String axis, String curve, List<double[]> points) {
    return Figure.lines(
            title, note, axis, Vectors.of(points.size(), k -> points.get(k)[0]), Figure.Log.NONE)
        .curve(curve, Vectors.of(points.size(), k -> points.get(k)[1]));
  }

  private static Figure withDiagonal(Figure figure, String name, List<double[]> points) {
    return figure.curve(name, Vectors.of(points.size(), k -> points.get(k)[0]));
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
    return model.features().name(coefficient % width)
        + (model.outputs() == 1 ? "" : " (" + model.classes().get(coefficient / width) + ")");
  }

  private static int[] thinned(int length) {
    int points = Math.min(length, MOST_LAMBDAS);
    return IntStream.range(0, points)
        .map(k -> (int) ((long) k * (length - 1) / (points - 1)))
        .toArray();
  }

  private Figure path(RegularizationPath path) {
    int[] shown = Vectors.largest(standardized(fit.outcome().solution()), MOST_CURVES);
    int[] drawn =
        shown.length > 0
            ? shown
            : Vectors.largest(standardized(path.model(path.fits().size() - 1)), MOST_CURVES);
    int[] points = thinned(path.fits().size());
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
        .band(
            Vectors.select(Vectors.minus(validation.means(), validation.errors()), points),
            Vectors.select(Vectors.plus(validation.means(), validation.errors()), points))
        .mark("best", lambdas[validation.best()])
        .mark("one standard error", lambdas[validation.withinOneError()]);
  }
}
