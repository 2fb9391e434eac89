package io.proxark.internal.fit;

import io.proxark.internal.io.ResultTable;
import io.proxark.internal.objective.Inference;
import io.proxark.internal.report.View;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;

/** The coefficients of a model with one output, rounded for a reader. */
record CoefficientTable(FitResult fit) {
  /** A smaller p-value is rounding. */
  private static final double SMALLEST_P = 2e-16;

  /** What the exponential of a coefficient is called; empty where it means nothing. */
  String ratio() {
    return fit.model().loss().link().ratio();
  }

  /** The header, and at most so many rows. Without errors, zeros are left out. */
  List<List<String>> cells(int most) {
    Inference inference = fit.inference();
    List<String> header = new ArrayList<>(List.of("", "estimate"));
    if (inference != null) {
      header.addAll(List.of("error", Double.isInfinite(inference.freedom()) ? "z" : "t", "p"));
    }
    if (!ratio().isEmpty()) {
      header.add(ratio());
    }
    if (inference != null) {
      header.addAll(List.of("2.5%", "97.5%"));
    }
    List<ResultTable.Line> lines =
        (inference != null ? FitTables.of(inference) : FitTables.withoutErrors(fit.stored()))
            .lines()
            .get()
            .filter(line -> inference != null || line.numbers()[0] != 0)
            .toList();
    List<List<String>> rows = new ArrayList<>(List.of(header));
    lines.stream().limit(most).map(line -> row(line, inference != null)).forEach(rows::add);
    if (lines.size() > most) {
      List<String> rest = new ArrayList<>(Collections.nCopies(header.size(), ""));
      rest.set(0, "and " + (lines.size() - most) + " more");
      rows.add(rest);
    }
    return rows;
  }

  private List<String> row(ResultTable.Line line, boolean inferred) {
    double[] numbers = line.numbers();
    DoubleFunction<String> shown =
        value -> View.rounded(ratio().isEmpty() ? value : Math.exp(value));
    List<String> row = new ArrayList<>(List.of(line.text(), View.rounded(numbers[0])));
    if (inferred) {
      row.add(View.rounded(numbers[1]));
      row.add(String.format(Locale.ROOT, "%.2f", numbers[2]));
      row.add(numbers[3] < SMALLEST_P ? "<2e-16" : String.format(Locale.ROOT, "%.2g", numbers[3]));
    }
    if (!ratio().isEmpty()) {
      row.add(shown.apply(numbers[0]));
    }
    if (inferred) {
      row.addAll(List.of(shown.apply(numbers[4]), shown.apply(numbers[5])));
    }
    return row;
  }
}
