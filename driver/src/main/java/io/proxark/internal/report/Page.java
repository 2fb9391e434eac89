package io.proxark.internal.report;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import io.proxark.control.Progress;
import io.proxark.control.Report;
import io.proxark.control.Status;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.text.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Lays a report out.
 *
 * @param costs the rounds by name
 */
public record Page(
    View view,
    Status status,
    Progress last,
    List<Progress> history,
    String method,
    String engine,
    Map<String, Meter.Cost> costs)
    implements Serializable {
  private static final int MOST_POINTS = 300;

  /** A log scale has no zero, and a relative error below this is rounding. */
  private static final double SMALLEST_ERROR = 1e-16;

  private static final String CHARTS = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");

  public static Page of(View view, Outcome<?> outcome, String method, String engine, Meter meter) {
    return new Page(
        view,
        outcome.status(),
        outcome.last(),
        List.copyOf(outcome.history()),
        method,
        engine,
        meter.costs());
  }

  public Report report() {
    Map<String, String> slots =
        Map.of(
            "status", status.toString(),
            "headline", headline(),
            "subject", escape(view.subject()),
            "model",
                view.facts().isEmpty()
                    ? ""
                    : "<dl id=\"model\">\n" + list(view.facts()) + "\n</dl>",
            "facts", facts(),
            "style", resource(CHARTS + "uPlot.min.css") + resource("report.css"),
            "figures", figures().replace("<", "\\u003c"),
            "script", resource(CHARTS + "uPlot.iife.min.js") + resource("report.js"));
    return new Report(
        SLOT.matcher(resource("report.html"))
            .replaceAll(
                slot -> Matcher.quoteReplacement(requireNonNull(slots.get(slot.group(1))))));
  }

  private String headline() {
    return switch (status) {
      case OPTIMAL -> "Solved, with a certificate of optimality";
      case ITERATION_LIMIT -> "Not certified: the iterations ran out first";
      case TIME_LIMIT -> "Not certified: the time ran out first";
      case INTERRUPTED -> "Not certified: the run was interrupted";
      case INFEASIBLE -> "No solution: no point meets all the constraints";
      case UNBOUNDED -> "No solution: there is no finite optimum";
      case DIVERGED -> "Failed: the iterates grew without limit";
    };
  }

  private String facts() {
    Map<String, String> facts = new LinkedHashMap<>();
    if (status != Status.INFEASIBLE && status != Status.UNBOUNDED) {
      facts.put("Objective", String.format(Locale.ROOT, "%.8g", last.objective()));
      facts.put("Certified gap", error(last.gap()));
      facts.put("Primal residual", error(last.primalResidual()));
      facts.put("Dual residual", error(last.dualResidual()));
    }
    facts.put("Iterations", String.format(Locale.ROOT, "%,d", last.iteration()));
    facts.put("Rounds", String.format(Locale.ROOT, "%,d", last.rounds()));
    facts.put("Time", seconds(last.seconds()));
    facts.put("Method", method);
    facts.put("Engine", engine);
    return list(facts);
  }

  private static String list(Map<String, String> facts) {
    return facts.entrySet().stream()
        .map(
            fact ->
                "<div><dt>"
                    + escape(fact.getKey())
                    + "</dt><dd>"
                    + escape(fact.getValue())
                    + "</dd></div>")
        .collect(Collectors.joining("\n"));
  }

  private static String error(double relative) {
    return relative == 0 ? "0" : String.format(Locale.ROOT, "%.1e", relative);
  }

  private static String seconds(double seconds) {
    return seconds < 1
        ? String.format(Locale.ROOT, "%.0f ms", 1000 * seconds)
        : String.format(Locale.ROOT, "%.1f s", seconds);
  }

  private String figures() {
    ArrayNode all = Json.object().arrayNode();
    if (!history.isEmpty()) {
      all.add(convergence().json());
    }
    all.add(time().json());
    // Without a solution, the last iterate would only mislead.
    if (!Set.of(Status.INFEASIBLE, Status.UNBOUNDED, Status.DIVERGED).contains(status)) {
      int first = view.facts().isEmpty() ? all.size() : 0;
      for (int k = 0; k < view.figures().size(); k++) {
        all.insert(first + k, view.figures().get(k).json());
      }
    }
    return Json.compact(all);
  }

  private Figure convergence() {
    int points = Math.min(history.size(), MOST_POINTS);
    List<Progress> shown =
        IntStream.range(0, points)
            .mapToObj(k -> history.get(k * (history.size() - 1) / Math.max(1, points - 1)))
            .toList();
    Figure figure =
        Figure.lines(
            "Convergence",
            "Relative errors. A residual is not drawn where it is zero.",
            "iteration",
            shown.stream().mapToDouble(Progress::iteration).toArray(),
            Figure.Log.Y);
    Map<String, ToDoubleFunction<Progress>> errors = new LinkedHashMap<>();
    errors.put("gap", Progress::gap);
    errors.put("primal residual", Progress::primalResidual);
    errors.put("dual residual", Progress::dualResidual);
    errors.forEach(
        (name, error) -> {
          double[] values = shown.stream().mapToDouble(error).toArray();
          if (name.equals("gap") || Vectors.support(values).length > 0) {
            figure.curve(
                name,
                Vectors.map(
                    values,
                    value ->
                        value == 0 && !name.equals("gap")
                            ? Double.NaN
                            : Math.max(value, SMALLEST_ERROR)));
          }
        });
    return figure;
  }

  private Figure time() {
    List<String> names = new ArrayList<>();
    costs.forEach((name, cost) -> names.add(name + " × " + cost.rounds()));
    names.add("outside the rounds");
    double[] inRounds = costs.values().stream().mapToDouble(Meter.Cost::seconds).toArray();
    double[] all =
        Vectors.concat(
            inRounds, new double[] {Math.max(0, last.seconds() - Vectors.sum(inRounds))});
    return Figure.bars(
        "Where the time went",
        "A round asks every block once; the rest is the driver's work.",
        all,
        names::get,
        k -> seconds(all[k]));
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  private static String resource(String name) {
    try (InputStream in = requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
