package io.proxark.internal.terms;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Names;
import io.proxark.internal.syntax.Node;
import io.proxark.internal.syntax.Node.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One of a formula's random effects, such as {@code (1 + x | g)}.
 *
 * @param column whose levels have the coefficients
 */
public record Grouping(String column, Predictors predictors, boolean correlated) {
  /** The columns of {@code a}, {@code a:b} or {@code a/b}, which is a and then a:b. */
  static List<String> columns(Node node, ColumnScope scope) {
    return combinations(node).stream().map(scope::combination).toList();
  }

  private static List<List<Node>> combinations(Node node) {
    if (node.kind() == Kind.BRACKETS
        || (node.is(Kind.CALL, "factor") && node.children().size() == 1)) {
      return combinations(node.child(0));
    } else if (node.kind() != Kind.OPERATOR || !List.of(":", "^", "/").contains(node.text())) {
      return List.of(List.of(node));
    }
    List<List<Node>> left = combinations(node.child(0));
    List<Node> last = left.get(left.size() - 1);
    Stream<List<Node>> longer =
        combinations(node.child(1)).stream()
            .map(right -> Stream.concat(last.stream(), right.stream()).toList());
    return Stream.concat(node.text().equals("/") ? left.stream() : Stream.of(), longer).toList();
  }

  /** The groupings of one column, as one key. A factor's base level has no slope, as in lme4. */
  public static Key key(
      List<Grouping> groupings, boolean numeric, Function<Variable, Optional<Observed>> observed) {
    String column = groupings.get(0).column;
    Map<String, Term> terms = new LinkedHashMap<>();
    List<String> slopes = new ArrayList<>();
    List<Integer> groups = new ArrayList<>(List.of(Key.ABSENT));
    int group = 0;
    for (Grouping grouping : groupings) {
      boolean spanned = grouping.predictors.hasIntercept();
      if (spanned) {
        require(
            groups.get(0) == Key.ABSENT,
            "in the formula, the key {} has two intercepts. Write (0 + x | g) for a slope alone",
            Names.quote(column));
        groups.set(0, group);
        group += grouping.correlated ? 0 : 1;
      }
      for (Term term : grouping.predictors.learn(observed).terms()) {
        require(
            terms.put(term.label(), term) == null,
            "in the formula, the key {} has the slope {} twice",
            Names.quote(column),
            term.label());
        List<String> names = new ArrayList<>(term.names());
        int[] redundant =
            term.hasLevels() && !spanned ? new int[0] : term.redundant(feature -> true);
        names.removeAll(Arrays.stream(redundant).mapToObj(names::get).collect(Collectors.toSet()));
        spanned |= term.hasLevels();
        for (String name : names) {
          slopes.add(name);
          groups.add(group);
          group += grouping.correlated ? 0 : 1;
        }
      }
      group++;
    }
    require(
        groups.size() > 1 || groups.get(0) != Key.ABSENT,
        "in the formula, the key {} has no term",
        Names.quote(column));
    return new Key(
        column, numeric, slopes, null, List.copyOf(terms.values()), groups, Key.Role.RANDOM);
  }
}
