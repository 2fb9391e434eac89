package io.proxark.internal.syntax;

import io.proxark.internal.check.Names;
import io.proxark.internal.syntax.Node.Kind;
import io.proxark.spi.InvalidInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses text by R's grammar of expressions. Nothing in it is ever run. */
public final class FormulaParser {
  private static final Pattern NUMBER =
      Pattern.compile("(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][-+]?+\\d++)?+");

  /** The binary operators, from the loosest on. Of two that begin alike, the longer comes first. */
  private static final List<List<String>> OPERATORS =
      List.of(
          List.of("~"),
          List.of("||", "|"),
          List.of("&"),
          List.of("<=", ">=", "==", "!=", "<", ">"),
          List.of("+", "-"),
          List.of("*", "/"),
          List.of("%in%"),
          List.of(":"));

  private static final int COMPARISONS = 3;
  private static final int SUMS = 4;

  private final String text;
  private int at;
  private int depth;

  private FormulaParser(String text) {
    this.text = text;
  }

  public static Node parse(String text) {
    FormulaParser parser = new FormulaParser(text);
    Node whole = parser.binary(0);
    if (parser.here().at() < text.length()) {
      throw parser.unexpected(
          "an operator such as +. Put a name with spaces or signs in backticks, as in `net sales`");
    }
    return whole;
  }

  /** An empty node at the next character that is no space. */
  private Node here() {
    while (at < text.length()
        && (Character.isWhitespace(text.charAt(at)) || Character.isSpaceChar(text.charAt(at)))) {
      at++;
    }
    return new Node(Kind.NAME, "", List.of(), "", 0, text, at);
  }

  private InvalidInputException unexpected(String wanted) {
    Node place = here();
    return at == text.length()
        ? place.error("the text ends where it needs {}", wanted)
        : place.error(
            "{} stands in place of {}",
            Names.quote(Character.toString(text.codePointAt(at))),
            wanted);
  }

  private boolean takes(String sign) {
    boolean found = text.startsWith(sign, here().at());
    at += found ? sign.length() : 0;
    return found;
  }

  private @Nullable String takes(Pattern token) {
    Matcher found = token.matcher(text).region(here().at(), text.length());
    if (!found.lookingAt()) {
      return null;
    }
    at = found.end();
    return found.group();
  }

  private @Nullable String operator(int level) {
    for (String sign : OPERATORS.get(level)) {
      if (takes(sign)) {
        return sign;
      }
    }
    return null;
  }

  private Node binary(int level) {
    if (level == OPERATORS.size()) {
      return unary();
    }
    Node left = binary(level + 1);
    List<Node> summands = new ArrayList<>(List.of(left.tagged("+")));
    for (String sign = operator(level); sign != null; sign = operator(level)) {
      Node right = binary(level + 1);
      if (level == SUMS) {
        summands.add(right.tagged(sign));
      } else {
        left = left.with(Kind.OPERATOR, sign, List.of(left, right));
      }
    }
    return summands.size() > 1 ? left.with(Kind.SUM, "", summands) : left;
  }

  private Node unary() {
    Node place = here();
    if (++depth > Node.DEEPEST) {
      throw place.error("this is nested over {} deep", Node.DEEPEST);
    }
    Node found;
    if (takes("-")) {
      found = place.with(Kind.OPERATOR, "-", List.of(unary()));
    } else if (takes("+")) {
      found = unary();
    } else if (takes("!")) {
      found = place.with(Kind.OPERATOR, "!", List.of(binary(COMPARISONS)));
    } else {
      Node base = atom();
      found =
          takes("^") || takes("**") ? base.with(Kind.OPERATOR, "^", List.of(base, unary())) : base;
    }
    depth--;
    return found;
  }

  private Node atom() {
    Node place = here();
    if (takes("(")) {
      Node inner = binary(1);
      close();
      return place.with(Kind.BRACKETS, "", List.of(inner));
    }
    for (String mark : List.of("`", "\"", "'")) {
      if (takes(mark)) {
        return place.with(mark.equals("`") ? Kind.NAME : Kind.TEXT, quoted(place), List.of());
      }
    }
    String number = takes(NUMBER);
    if (number != null) {
      if (Double.isInfinite(Double.parseDouble(number))) {
        throw place.error("the number {} is too large", Names.quote(number));
      }
      return place.with(Kind.NUMBER, number, List.of());
    }
    String name = takes(Node.PLAIN_NAME);
    if (name == null) {
      throw unexpected(
          text.startsWith("~", at)
              ? "the response, as in y ~ x"
              : "a column, a number or a bracket");
    }
    return takes("(")
        ? place.with(Kind.CALL, name, arguments())
        : place.with(Kind.NAME, name, List.of());
  }

  private void close() {
    if (!takes(")")) {
      throw unexpected("a closing bracket");
    }
  }

  /** Up to the mark with which it opened. A backslash makes the next character plain. */
  private String quoted(Node opening) {
    StringBuilder content = new StringBuilder();
    for (; at < text.length() && text.charAt(at) != text.charAt(opening.at()); at++) {
      at += text.charAt(at) == '\\' && at + 1 < text.length() ? 1 : 0;
      content.append(text.charAt(at));
    }
    if (at++ == text.length()) {
      throw opening.error("a quote opens here and never closes");
    }
    return content.toString();
  }

  private List<Node> arguments() {
    List<Node> arguments = new ArrayList<>();
    if (takes(")")) {
      return arguments;
    }
    do {
      Node first = binary(1);
      arguments.add(
          first.kind() == Kind.NAME && takes("=") ? binary(1).tagged(first.text()) : first);
    } while (takes(","));
    close();
    return arguments;
  }
}
