package io.proxark.internal.fit;

import io.proxark.control.Progress;
import io.proxark.internal.io.ResultTable;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.objective.Inference;
import io.proxark.internal.stored.StoredModel;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The small tables of a fit, by the names of their files. */
public final class FitTables {
  /** For each table that a fit may have, its column of text. */
  static final Map<String, Integer> TEXT_COLUMNS =
      Map.of("history", -1, "inference", 0, "path", 1, "path-coefficients", 1, "validation", -1);

  private static final List<String> INFERRED =
      List.of("feature", "coefficient", "standardError", "statistic", "pValue", "lower", "upper");

  private FitTables() {}

  /** All but the coefficients, which a model holds itself. */
  static Map<String, ResultTable> of(FitResult fit) {
    Map<String, ResultTable> tables = new LinkedHashMap<>();
    if (fit.inference() != null) {
      tables.put("inference", of(fit.inference()));
    }
    if (fit.path() != null) {
      tables.put("path", path(fit.path(), fit.model()));
      tables.put("path-coefficients", pathCoefficients(fit.path(), fit.model()));
    }
    CrossValidation validation = fit.validation();
    if (validation != null) {
      tables.put(
          "validation",
          ResultTable.of(
              List.of("lambda", "meanLoss", "standardError"),
              -1,
              validation.lambdas().length,
              k ->
                  new ResultTable.Line(
                      "", validation.lambdas()[k], validation.means()[k], validation.errors()[k])));
    }
    return tables;
  }

  static ResultTable of(Inference inference) {
    double reach = inference.reach();
    List<ResultTable.Line> lines =
        IntStream.range(0, inference.names().size())
            .mapToObj(
                k -> {
                  double estimate = inference.estimates()[k];
                  double error = inference.error(k);
                  return new ResultTable.Line(
                      inference.names().get(k),
                      estimate,
                      error,
                      inference.statistic(k),
                      inference.pValue(k),
                      estimate - reach * error,
                      estimate + reach * error);
                })
            .toList();
    return new ResultTable(INFERRED, 0, lines::stream);
  }

  private static List<String> header(List<String> first, List<String> outputs) {
    return Stream.concat(
            first.stream(), outputs.isEmpty() ? Stream.of("coefficient") : outputs.stream())
        .toList();
  }

  private static double[] row(double[][] coefficients, int feature) {
    return Vectors.of(coefficients.length, c -> coefficients[c][feature]);
  }

  static ResultTable coefficients(StoredModel model) {
    List<String> names = model.featureNames();
    return ResultTable.of(
        header(List.of("feature"), model.outputs()),
        0,
        names.size(),
        f -> new ResultTable.Line(names.get(f), row(model.coefficients(), f)));
  }

  static ResultTable intercept(StoredModel model) {
    return ResultTable.of(
        header(List.of("feature"), model.outputs()),
        0,
        1,
        k -> new ResultTable.Line(Inference.INTERCEPT, model.intercepts()));
  }

  /**
   * The intercept and all coefficients of a fit that has no standard errors, under the same header.
   */
  public static ResultTable withoutErrors(StoredModel model) {
    Supplier<Stream<ResultTable.Line>> lines =
        () -> Stream.concat(intercept(model).lines().get(), coefficients(model).lines().get());
    double[] none = Vectors.filled(INFERRED.size() - 2, Double.NaN);
    return !model.outputs().isEmpty()
        ? new ResultTable(intercept(model).header(), 0, lines)
        : new ResultTable(
            INFERRED,
            0,
            () ->
                lines
                    .get()
                    .map(
                        line ->
                            new ResultTable.Line(
                                line.text(), Vectors.concat(line.numbers(), none))));
  }

  private static ResultTable path(RegularizationPath path, LinearModel chosen) {
    Stream<String> intercepts =
        chosen.outputs() == 1
            ? Stream.of("intercept")
            : chosen.classes().stream().map(name -> "intercept_" + name);
    return ResultTable.of(
        Stream.concat(
                Stream.of("lambda", "status", "objective", "gap", "iterations", "nonzeros"),
                intercepts)
            .toList(),
        1,
        path.fits().size(),
        k -> {
          Outcome<?> outcome = path.fits().get(k);
          Progress last = outcome.last();
          LinearModel model = path.model(k);
          double[] figures = {
            path.lambdas()[k],
            last.objective(),
            last.gap(),
            last.iteration(),
            (double) model.nonzeros()
          };
          return new ResultTable.Line(
              outcome.status().toString(), Vectors.concat(figures, model.intercepts()));
        });
  }

  /** One model of the path is in memory at a time. */
  private static ResultTable pathCoefficients(RegularizationPath path, LinearModel chosen) {
    IntFunction<Stream<ResultTable.Line>> ofModel =
        k -> {
          double[][] coefficients = path.model(k).coefficients();
          return IntStream.range(0, chosen.features().count())
              .filter(f -> Vectors.maxAbs(row(coefficients, f)) > 0)
              .mapToObj(
                  f ->
                      new ResultTable.Line(
                          chosen.features().name(f),
                          Vectors.concat(new double[] {path.lambdas()[k]}, row(coefficients, f))));
        };
    return new ResultTable(
        header(List.of("lambda", "feature"), chosen.outputNames()),
        1,
        () -> IntStream.range(0, path.fits().size()).mapToObj(ofModel).flatMap(lines -> lines));
  }
}
