package io.proxark.internal.terms;

import io.proxark.internal.check.Names;
import io.proxark.internal.syntax.Computed;
import io.proxark.internal.syntax.Node;
import io.proxark.internal.syntax.Node.Kind;
import io.proxark.internal.text.NameIndex;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** The columns of a table as a formula sees them, with those that it computes. */
public final class ColumnScope implements Variable.Scope {
  private final String source;
  private final List<String> names;
  private final NameIndex index;
  private final Predicate<String> holdsText;
  private final Map<String, Computed> computed = new LinkedHashMap<>();

  /** The source names the table in messages. */
  public ColumnScope(String source, List<String> names, Predicate<String> holdsText) {
    this.source = source;
    this.names = names;
    this.index = new NameIndex(names);
    this.holdsText = holdsText;
  }

  /** The table's own spelling of a name, if it has that column. */
  Optional<String> known(Node name) {
    return index.find(name.text()).stream().mapToObj(names::get).findAny();
  }

  private String find(Node name) {
    return known(name)
        .orElseThrow(
            () ->
                name.error(
                    "{} is no column of {}. {}",
                    Names.quote(name.text()),
                    source,
                    index.nearest(name.text())));
  }

  /** With each name spelt as the table has it. */
  Node resolved(Node expression) {
    return expression.tagged("").renamed(this::find);
  }

  @Override
  public String column(Node expression) {
    Node plain = resolved(expression);
    while (plain.kind() == Kind.BRACKETS) {
      plain = plain.child(0);
    }
    return plain.kind() == Kind.NAME
        ? plain.text()
        : add(Computed.of(unused(plain.toString()), plain));
  }

  @Override
  public String numbers(Node expression) {
    String column = column(expression);
    if (isText(column)) {
      throw expression.error("{} holds text, and this needs numbers", Names.quote(column));
    }
    return column;
  }

  /** The column of the combinations of some columns' levels. */
  String combination(List<Node> parts) {
    for (Node part : parts) {
      if (part.kind() != Kind.NAME) {
        throw part.error("this must be the name of a column");
      }
    }
    List<String> inputs = parts.stream().map(this::find).distinct().toList();
    return inputs.size() == 1
        ? inputs.get(0)
        : add(
            new Computed(
                unused(String.join(":", inputs)),
                null,
                inputs,
                inputs.stream().filter(holdsText.negate()).toList()));
  }

  private String unused(String name) {
    return names.contains(name) ? unused("(" + name + ")") : name;
  }

  private String add(Computed column) {
    computed.put(column.name(), column);
    return column.name();
  }

  boolean isText(String column) {
    Computed own = computed.get(column);
    return own == null ? holdsText.test(column) : own.expression() == null;
  }

  /** The columns of the data that one is made of. */
  List<String> inputs(String column) {
    Computed own = computed.get(column);
    return own == null ? List.of(column) : own.inputs();
  }

  public List<Computed> computed() {
    return List.copyOf(computed.values());
  }
}
