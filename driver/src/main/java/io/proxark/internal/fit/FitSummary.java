package io.proxark.internal.fit;

import io.proxark.internal.report.RunReport;
import io.proxark.internal.report.View;
import io.proxark.internal.route.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The text that a fit prints. */
final class FitSummary {
  /** More coefficients are read from their table. */
  private static final int MOST_ROWS = 60;

  private FitSummary() {}

  static String of(FitResult fit, View view, RunReport run) {
    List<String> lines = new ArrayList<>();
    BiConsumer<String, String> add = (name, text) -> lines.add(RunReport.line(name, text));
    view.facts().forEach(add);
    if (fit.schema().source().formula() != null
        && FitResult.hasSolution(fit.outcome().status())
        && fit.model().outputs() == 1) {
      lines.add("");
      lines.addAll(aligned(new CoefficientTable(fit).cells(MOST_ROWS)));
      lines.add("");
    }
    run.lines().forEach(add);
    Plan plan = fit.plan();
    add.accept("method", plan.methodName() + " by " + plan.split() + ": " + plan.reason());
    if (fit.path() != null) {
      double[] lambdas = fit.path().lambdas();
      add.accept(
          "path",
          String.format(
              Locale.ROOT,
              "%d values of lambda, from %.6g to %.6g",
              lambdas.length,
              lambdas[0],
              lambdas[lambdas.length - 1]));
    }
    CrossValidation validation = fit.validation();
    if (validation != null) {
      add.accept(
          "validation",
          String.format(
              Locale.ROOT,
              "best lambda %.6g, with mean loss %.6g; one-standard-error lambda %.6g",
              validation.lambdas()[validation.best()],
              validation.means()[validation.best()],
              validation.lambdas()[validation.withinOneError()]));
    }
    return String.join("\n", lines);
  }

  /** Names to the left, and numbers to the right. */
  private static List<String> aligned(List<List<String>> rows) {
    int[] widths = new int[rows.get(0).size()];
    rows.forEach(
        row -> Arrays.setAll(widths, c -> Math.max(widths[c], Math.max(1, row.get(c).length()))));
    return rows.stream()
        .map(
            row ->
                IntStream.range(0, widths.length)
                    .mapToObj(
                        c ->
                            String.format(
                                "%" + (c == 0 ? "-" : "") + widths[c] + "s",
                                row.get(c).replaceAll("\\p{Cntrl}", " ")))
                    .collect(Collectors.joining("  "))
                    .stripTrailing())
        .toList();
  }
}
