package io.proxark.internal.terms;

import io.proxark.internal.check.Names;
import io.proxark.internal.syntax.Arguments;
import io.proxark.internal.syntax.Arithmetic;
import io.proxark.internal.syntax.FormulaParser;
import io.proxark.internal.syntax.Node;
import io.proxark.internal.syntax.Node.Kind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A formula, read against the columns of a table. It gives each of them its role. */
public final class Formula {
  /**
   * What options say beside the formula.
   *
   * @param dot the columns that a dot may stand for
   * @param chosen by column, the variable that an option makes of it
   */
  public record Beside(
      @Nullable String weight,
      @Nullable String offset,
      List<String> dot,
      Map<String, Variable> chosen) {}

  private final ColumnScope scope;
  private final Beside beside;
  private final Set<String> named;
  private final List<Node> offsets = new ArrayList<>();
  private final List<Node> strata = new ArrayList<>();
  private final List<String> clusters = new ArrayList<>();
  private final List<Grouping> groupings = new ArrayList<>();
  private final List<String> absorbed = new ArrayList<>();

  /** The columns that a dot leaves out. */
  private final Set<String> taken = new HashSet<>();

  private final String label;
  private @Nullable String event;
  private @Nullable String start;
  private @Nullable Node trials;
  private boolean classes;
  private final Predictors predictors;

  public Formula(String text, ColumnScope scope, Beside beside) {
    this.scope = scope;
    this.beside = beside;
    Node whole = FormulaParser.parse(text);
    if (!whole.is(Kind.OPERATOR, "~") || whole.child(0).is(Kind.OPERATOR, "~")) {
      throw whole.error("there must be one ~ between the response and the terms, as in y ~ a + b");
    }
    Node side = whole.child(1);
    named =
        side.names()
            .filter(name -> !name.text().equals("."))
            .flatMap(name -> scope.known(name).stream())
            .collect(Collectors.toSet());
    label = response(whole.child(0));
    whole.child(0).names().forEach(name -> taken.add(scope.column(name)));
    if (side.is(Kind.OPERATOR, "|")) {
      Node keys = side.child(1);
      for (Node key : keys.kind() == Kind.SUM ? keys.children() : List.of(keys)) {
        if (key.tag().equals("-")) {
          throw key.error("absorbed effects are joined by +");
        }
        absorbed.addAll(Grouping.columns(key, scope));
      }
      absorbed.forEach(key -> taken.addAll(scope.inputs(key)));
      side = side.child(0);
    }
    takeSpecials(side);
    if (beside.offset() != null) {
      offsets.add(Node.name(beside.offset()));
    }
    predictors = new Predictors(side, scope, this::plain, this::dot, Formula::isSpecial);
    if (predictors.variables().stream().anyMatch(variable -> variable.column().equals(label))) {
      throw side.error("{} is the response, and so cannot be a term", Names.quote(label));
    }
  }

  private String response(Node node) {
    if (node.is(Kind.CALL, "Surv")) {
      boolean interval = node.children().size() > 2;
      Arguments arguments =
          interval
              ? new Arguments(node, "time", "time2", "event")
              : new Arguments(node, "time", "event");
      event = scope.column(arguments.get("event"));
      start = interval ? scope.numbers(arguments.get("time")) : null;
      return scope.numbers(arguments.get(interval ? "time2" : "time"));
    } else if (node.is(Kind.CALL, Arithmetic.SHARE)) {
      Arguments arguments = new Arguments(node, "successes", "failures");
      trials = arguments.get("successes").plus("+", arguments.get("failures"));
      return scope.column(
          node.with(
              Kind.CALL,
              node.text(),
              List.of(arguments.get("successes"), arguments.get("failures"))));
    }
    classes = node.is(Kind.CALL, "factor");
    return scope.column(classes ? new Arguments(node, "x").get("x") : node);
  }

  private static boolean isSpecial(Node node) {
    return node.kind() == Kind.CALL
        ? Predictors.SPECIALS.contains(node.text())
        : node.kind() == Kind.OPERATOR && node.text().startsWith("|");
  }

  /** Before the terms, so that a dot knows which columns have a role. */
  private void takeSpecials(Node node) {
    if (node.kind() == Kind.SUM || node.kind() == Kind.BRACKETS) {
      node.children().stream().filter(part -> !part.tag().equals("-")).forEach(this::takeSpecials);
    } else if (node.kind() == Kind.OPERATOR && isSpecial(node)) {
      for (String column : Grouping.columns(node.child(1), scope)) {
        Predictors own = new Predictors(node.child(0), scope, this::plain, this::dot, any -> false);
        groupings.add(new Grouping(column, own, node.text().equals("|")));
        taken.addAll(scope.inputs(column));
      }
    } else if (isSpecial(node)) {
      switch (node.text()) {
        case "offset" -> offsets.add(new Arguments(node, "x").get("x"));
        case "cluster" ->
            clusters.add(scope.combination(List.of(new Arguments(node, "x").get("x"))));
        default -> strata.addAll(node.children());
      }
      node.names().forEach(name -> taken.add(scope.column(name)));
    }
  }

  private Variable plain(String column) {
    boolean asked = named.contains(column) || !beside.dot().contains(column);
    return beside
        .chosen()
        .getOrDefault(
            column,
            scope.isText(column)
                ? FactorTerm.variable(column, asked)
                : NumberTerm.variable(column, asked));
  }

  private List<Node> dot() {
    return beside.dot().stream().filter(column -> !taken.contains(column)).map(Node::name).toList();
  }

  public String label() {
    return label;
  }

  /** Whether the response is to be read as classes, whatever it holds. */
  public boolean asksForClasses() {
    return classes;
  }

  /** Whether the response counts trials. */
  public boolean hasTrials() {
    return trials != null;
  }

  /** With any trials multiplied in. */
  public @Nullable String weight() {
    String given = beside.weight();
    if (trials == null) {
      return given;
    }
    return scope.column(
        given == null
            ? trials
            : trials.with(Kind.OPERATOR, "*", List.of(trials.bracketed(), Node.name(given))));
  }

  /** The sum of all offsets. */
  public @Nullable String offset() {
    return offsets.stream().reduce((a, b) -> a.plus("+", b)).map(scope::numbers).orElse(null);
  }

  public @Nullable String event() {
    return event;
  }

  public @Nullable String start() {
    return start;
  }

  public @Nullable String stratum() {
    return strata.isEmpty() ? null : scope.combination(strata);
  }

  public List<String> clusters() {
    return clusters;
  }

  public List<Grouping> groupings() {
    return groupings;
  }

  public List<String> absorbed() {
    return absorbed.stream().distinct().toList();
  }

  public Predictors predictors() {
    return predictors;
  }
}
