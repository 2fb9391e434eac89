package io.proxark.internal.syntax;

import io.proxark.internal.check.Names;
import io.proxark.internal.syntax.Node.Kind;
import io.proxark.internal.text.Cells;
import io.proxark.internal.text.NumberStyle;
import io.proxark.internal.text.TableRow;
import io.proxark.internal.text.ValuesRow;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/** Turns a node into a function of a row. A truth is 1 or 0, and a missing cell gives NaN. */
public final class Arithmetic {
  /** The share of successes in {@code cbind(successes, failures)}; 0 if there is no trial. */
  public static final String SHARE = "cbind";

  private static final Map<String, DoubleUnaryOperator> UNARY =
      new TreeMap<>(
          Map.of(
              "I", x -> x,
              "abs", Math::abs,
              "exp", Math::exp,
              "log", Math::log,
              "log10", Math::log10,
              "log1p", Math::log1p,
              "log2", x -> Math.log(x) / Math.log(2),
              "sqrt", Math::sqrt,
              "-", x -> -x,
              "!", x -> x == 0 ? 1 : 0));

  private static final Map<String, DoubleBinaryOperator> BINARY =
      new TreeMap<>(
          Map.ofEntries(
              Map.entry("*", (a, b) -> a * b),
              Map.entry("/", (a, b) -> a / b),
              Map.entry("^", Math::pow),
              Map.entry("<", (a, b) -> a < b ? 1 : 0),
              Map.entry("<=", (a, b) -> a <= b ? 1 : 0),
              Map.entry(">", (a, b) -> a > b ? 1 : 0),
              Map.entry(">=", (a, b) -> a >= b ? 1 : 0),
              Map.entry("==", (a, b) -> a == b ? 1 : 0),
              Map.entry("!=", (a, b) -> a != b ? 1 : 0),
              Map.entry("&", (a, b) -> a != 0 && b != 0 ? 1 : 0),
              Map.entry("|", (a, b) -> a != 0 || b != 0 ? 1 : 0),
              Map.entry("pmin", Math::min),
              Map.entry("pmax", Math::max),
              Map.entry(SHARE, (a, b) -> a < 0 || b < 0 ? Double.NaN : a == 0 ? 0 : a / (a + b))));

  private Arithmetic() {}

  /** Those that a term may use. */
  public static Stream<String> functions() {
    return Stream.concat(UNARY.keySet().stream(), BINARY.keySet().stream())
        .filter(name -> Character.isLetter(name.charAt(0)) && !name.equals(SHARE));
  }

  /** The value of a node that names no column. */
  static double constant(Node node) {
    double value =
        node.names().findAny().isPresent()
            ? Double.NaN
            : compile(node, name -> 0).applyAsDouble(new ValuesRow(new Object[0]));
    if (!Double.isFinite(value)) {
      throw node.error("this must be a finite number");
    }
    return value;
  }

  /** It refuses what is no arithmetic. */
  public static ToDoubleFunction<TableRow> compile(Node node, ToIntFunction<String> positions) {
    if (node.children().stream().anyMatch(child -> child.kind() == Kind.TEXT)
        && (node.is(Kind.OPERATOR, "==") || node.is(Kind.OPERATOR, "!="))) {
      return comparison(node, positions);
    }
    List<ToDoubleFunction<TableRow>> parts =
        node.children().stream().map(child -> compile(child, positions)).toList();
    return switch (node.kind()) {
      case NAME -> {
        int column = positions.applyAsInt(node.text());
        yield row -> row.amount(column, node.text());
      }
      case NUMBER -> {
        double value = Double.parseDouble(node.text());
        yield row -> value;
      }
      case TEXT ->
          throw node.error("text can only be compared with a column. For a name, use backticks");
      case BRACKETS -> parts.get(0);
      case SUM -> sum(node, parts);
      case CALL, OPERATOR -> call(node, parts);
    };
  }

  private static ToDoubleFunction<TableRow> comparison(Node node, ToIntFunction<String> positions) {
    int named = node.child(0).kind() == Kind.NAME ? 0 : 1;
    if (node.child(named).kind() != Kind.NAME) {
      throw node.error("text can only be compared with a column");
    }
    int column = positions.applyAsInt(node.child(named).text());
    String level = Cells.canonical(node.child(1 - named).text());
    double number = NumberStyle.PLAIN.parse(level);
    boolean equal = node.text().equals("==");
    return row -> {
      if (row.isMissing(column)) {
        return Double.NaN;
      }
      boolean same =
          Cells.canonical(row.text(column)).equals(level)
              || (!Double.isNaN(number) && row.number(column) == number);
      return same == equal ? 1 : 0;
    };
  }

  private static ToDoubleFunction<TableRow> sum(Node node, List<ToDoubleFunction<TableRow>> parts) {
    double[] signs =
        node.children().stream().mapToDouble(child -> child.tag().equals("-") ? -1 : 1).toArray();
    return row -> {
      double sum = 0;
      for (int k = 0; k < signs.length; k++) {
        sum += signs[k] * parts.get(k).applyAsDouble(row);
      }
      return sum;
    };
  }

  /** NaN passes through every function, also through a comparison and a power of 0. */
  private static ToDoubleFunction<TableRow> call(
      Node node, List<ToDoubleFunction<TableRow>> parts) {
    DoubleUnaryOperator unary = UNARY.get(node.text());
    DoubleBinaryOperator binary = BINARY.get(node.text());
    if (unary != null && parts.size() == 1) {
      ToDoubleFunction<TableRow> inner = parts.get(0);
      return row -> {
        double x = inner.applyAsDouble(row);
        return Double.isNaN(x) ? x : unary.applyAsDouble(x);
      };
    } else if (binary != null && parts.size() == 2) {
      ToDoubleFunction<TableRow> left = parts.get(0);
      ToDoubleFunction<TableRow> right = parts.get(1);
      return row -> {
        double a = left.applyAsDouble(row);
        double b = right.applyAsDouble(row);
        return Double.isNaN(a) || Double.isNaN(b) ? Double.NaN : binary.applyAsDouble(a, b);
      };
    }
    throw unary != null || binary != null
        ? node.error("{} takes {}", node.text(), unary != null ? "one argument" : "two arguments")
        : node.error(
            "{} is no arithmetic on columns, which has {}",
            Names.quote(node.text()),
            String.join(", ", functions().toList()));
  }
}
