package io.proxark.internal.syntax;

import io.proxark.internal.check.Checks;
import io.proxark.internal.syntax.Node.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The arguments of a call, matched to its parameters by name and then by position, as in R. */
public final class Arguments {
  private final Node call;
  private final Map<String, Node> given = new HashMap<>();

  public Arguments(Node call, String... parameters) {
    this.call = call;
    List<String> open = new ArrayList<>(List.of(parameters));
    for (Node argument : call.children()) {
      if (!argument.tag().isEmpty()) {
        if (!open.remove(argument.tag())) {
          throw argument.error(
              "{} takes {}, each once", call.text(), String.join(", ", parameters));
        }
        given.put(argument.tag(), argument.tagged(""));
      }
    }
    for (Node argument : call.children()) {
      if (argument.tag().isEmpty()) {
        if (open.isEmpty()) {
          throw argument.error("{} takes only {}", call.text(), String.join(", ", parameters));
        }
        given.put(open.remove(0), argument);
      }
    }
  }

  public boolean has(String parameter) {
    return given.containsKey(parameter);
  }

  public Node get(String parameter) {
    Node argument = given.get(parameter);
    if (argument == null) {
      throw call.error("{} needs its argument {}", call.text(), parameter);
    }
    return argument;
  }

  /** Those of {@code c(…)}, or the one argument. */
  private List<Node> items(String parameter) {
    Node argument = get(parameter);
    return argument.is(Kind.CALL, "c") ? argument.children() : List.of(argument);
  }

  public double number(String parameter) {
    return Arithmetic.constant(get(parameter));
  }

  public int whole(String parameter, int least, int most) {
    double value = number(parameter);
    if (value != Math.rint(value) || value < least || value > most) {
      throw get(parameter).error("{} must be a whole number from {} to {}", parameter, least, most);
    }
    return (int) value;
  }

  public double[] numbers(String parameter) {
    return items(parameter).stream().mapToDouble(Arithmetic::constant).toArray();
  }

  /** Texts in quotes, or numbers. */
  public List<String> texts(String parameter) {
    return items(parameter).stream()
        .map(
            item -> {
              if (item.kind() == Kind.NAME) {
                throw item.error("a level stands in quotes, as in \"{}\"", item.text());
              }
              return item.kind() == Kind.TEXT
                  ? item.text()
                  : Checks.plain(Arithmetic.constant(item));
            })
        .toList();
  }
}
