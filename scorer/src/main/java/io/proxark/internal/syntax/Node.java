package io.proxark.internal.syntax;

import io.proxark.internal.check.Checks;
import io.proxark.spi.InvalidInputException;
import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A part of a formula, as R parses it.
 *
 * @param text the name, the literal, the function or the operator
 * @param tag the name of an argument, or the sign of a summand; else empty
 * @param depth of the tree below
 * @param formula the whole text, in which this begins {@code at} some index
 */
public record Node(
    Kind kind, String text, List<Node> children, String tag, int depth, String formula, int at)
    implements Serializable {

  /** A sum is flat, so that it may have thousands of summands. */
  public enum Kind {
    NAME,
    NUMBER,
    TEXT,
    CALL,
    OPERATOR,
    SUM,
    BRACKETS
  }

  /** Deeper trees would risk the stack of whatever walks them. */
  static final int DEEPEST = 100;

  /** A message shows so many characters either side of a mistake. */
  private static final int CONTEXT = 45;

  static final Pattern PLAIN_NAME = Pattern.compile("(?!\\.\\d)[\\p{L}._][\\p{L}\\p{M}\\d._]*+");

  /** A column, named by something other than a formula. */
  public static Node name(String column) {
    return new Node(Kind.NAME, column, List.of(), "", 0, column, 0);
  }

  /** Another node at the same place. */
  public Node with(Kind other, String word, List<Node> parts) {
    int deepest = 1 + parts.stream().mapToInt(Node::depth).max().orElse(-1);
    if (deepest > DEEPEST) {
      throw error("this is nested over {} deep. Compute a part of it as a column", DEEPEST);
    }
    return new Node(other, word, List.copyOf(parts), "", deepest, formula, at);
  }

  public Node tagged(String other) {
    return new Node(kind, text, children, other, depth, formula, at);
  }

  /** This plus or minus another, each as a whole. */
  public Node plus(String sign, Node other) {
    return with(Kind.SUM, "", List.of(bracketed().tagged("+"), other.bracketed().tagged(sign)));
  }

  public Node bracketed() {
    return kind == Kind.SUM || kind == Kind.OPERATOR
        ? with(Kind.BRACKETS, "", List.of(tagged("")))
        : tagged("");
  }

  public boolean is(Kind wanted, String word) {
    return kind == wanted && text.equals(word);
  }

  public Node child(int index) {
    return children.get(index);
  }

  /** The names of columns in it, from left to right. */
  public Stream<Node> names() {
    return kind == Kind.NAME ? Stream.of(this) : children.stream().flatMap(Node::names);
  }

  /** With each name replaced. */
  public Node renamed(Function<Node, String> names) {
    return new Node(
        kind,
        kind == Kind.NAME ? names.apply(this) : text,
        children.stream().map(child -> child.renamed(names)).toList(),
        tag,
        depth,
        formula,
        at);
  }

  /** The complaint, and below it the formula with a mark at this node. */
  public InvalidInputException error(String message, @Nullable Object... values) {
    int from = Math.max(0, at - CONTEXT);
    int to = Math.min(formula.length(), at + CONTEXT);
    String before = (from > 0 ? "…" : "") + formula.substring(from, at);
    String after = formula.substring(at, to) + (to < formula.length() ? "…" : "");
    return Checks.invalid(
        "in the formula, {}\n  {}\n  {}^",
        Checks.invalid(message, values).getMessage(),
        (before + after).replaceAll("\\p{Cntrl}", " "),
        " ".repeat(before.length()));
  }

  /** As R prints it. It parses to the same tree. */
  @Override
  public String toString() {
    return switch (kind) {
      case NAME -> PLAIN_NAME.matcher(text).matches() ? text : quoted('`');
      case NUMBER -> text;
      case TEXT -> quoted('"');
      case BRACKETS -> "(" + child(0) + ")";
      case CALL ->
          children.stream()
              .map(part -> (part.tag.isEmpty() ? "" : part.tag + " = ") + part)
              .collect(Collectors.joining(", ", text + "(", ")"));
      case SUM ->
          child(0)
              + children.stream()
                  .skip(1)
                  .map(part -> " " + part.tag + " " + part)
                  .collect(Collectors.joining());
      case OPERATOR ->
          children.size() == 1
              ? text + child(0)
              : child(0) + ("^:/".contains(text) ? text : " " + text + " ") + child(1);
    };
  }

  private String quoted(char mark) {
    return mark + text.replace("\\", "\\\\").replace("" + mark, "\\" + mark) + mark;
  }
}
