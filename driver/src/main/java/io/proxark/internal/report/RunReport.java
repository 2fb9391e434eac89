package io.proxark.internal.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.io.ResultTable;
import io.proxark.internal.io.Secrets;
import io.proxark.internal.linalg.Blas;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.text.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What every run reports, whatever it solved: in result.json, in history.csv, and in its summary.
 */
public record RunReport(Outcome<?> outcome, String method, String engine, Meter meter) {
  public static final int RESULT_FORMAT_VERSION = 1;

  public ObjectNode json() {
    Progress last = outcome.last();
    ObjectNode result =
        Json.object()
            .put("formatVersion", RESULT_FORMAT_VERSION)
            .put("status", outcome.status().toString());
    result.set("objective", Json.of(last.objective()));
    result.set("gap", Json.of(last.gap()));
    result.set("primalResidual", Json.of(last.primalResidual()));
    result.set("dualResidual", Json.of(last.dualResidual()));
    return result
        .put("iterations", last.iteration())
        .put("rounds", last.rounds())
        .put("seconds", last.seconds())
        .put("method", method)
        .put("engine", engine)
        .put("blas", Blas.name())
        .put("recoveries", meter.recoveries());
  }

  public ResultTable history() {
    List<Progress> history = outcome.history();
    return ResultTable.of(
        List.of(
            "iteration", "rounds", "seconds", "objective", "gap", "primalResidual", "dualResidual"),
        -1,
        history.size(),
        k -> new ResultTable.Line("", Outcome.figures(history.get(k))));
  }

  /** The lines of the summary, by their names. */
  public Map<String, String> lines() {
    Progress last = outcome.last();
    Status status = outcome.status();
    Map<String, String> lines = new LinkedHashMap<>();
    lines.put("status", status + explanation(status));
    if (status != Status.INFEASIBLE && status != Status.UNBOUNDED) {
      lines.put("objective", String.format(Locale.ROOT, "%.10g", last.objective()));
      lines.put(
          "certificate",
          String.format(
              Locale.ROOT,
              "gap %.1e, primal residual %.1e, dual residual %.1e (relative)",
              last.gap(),
              last.primalResidual(),
              last.dualResidual()));
    }
    lines.put(
        "effort",
        String.format(
            Locale.ROOT,
            "%s of %s, %s, %.2f s, %s engine",
            View.count(last.iteration(), "iteration"),
            method,
            View.count(last.rounds(), "round"),
            last.seconds(),
            engine));
    return lines;
  }

  /** One of them, as it is printed. */
  public static String line(String name, String text) {
    return String.format("%-11s %s", name, Secrets.hide(text));
  }

  private static String explanation(Status status) {
    return switch (status) {
      case OPTIMAL -> "";
      case ITERATION_LIMIT -> ": the tolerance was not reached; raise --max-iter or --tol";
      case TIME_LIMIT -> ": the tolerance was not reached; raise --time-limit or --tol";
      case INTERRUPTED -> ": this is the solution so far";
      case INFEASIBLE -> ": no point meets all the constraints";
      case UNBOUNDED -> ": no finite optimum exists";
      case DIVERGED -> ": the iterates grew without limit; try another --method";
    };
  }

  public Page page(View view) {
    return Page.of(view, outcome, method, engine, meter);
  }
}
