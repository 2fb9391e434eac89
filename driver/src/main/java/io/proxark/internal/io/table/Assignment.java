package io.proxark.internal.io.table;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.terms.ColumnScope;
import io.proxark.internal.terms.Formula;
import io.proxark.internal.terms.Grouping;
import io.proxark.internal.terms.Key;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.terms.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The role of each of a table's columns, by its exact name, before any row is read.
 *
 * @param table with the columns that a formula computes
 * @param schema it has no terms yet, and its keys have no slopes
 * @param variables of the features
 * @param classes whether the label is to be read as classes
 */
record Assignment(
    Table table,
    Schema schema,
    List<Variable> variables,
    @Nullable Formula formula,
    boolean classes) {

  static Assignment of(Table table, Roles roles, Advisor advisor) {
    NamedColumns named = new NamedColumns(table, roles);
    return roles.formula() == null
        ? byOptions(table, roles, named, advisor)
        : byFormula(table, roles, named, roles.formula());
  }

  private static Assignment byOptions(
      Table table, Roles roles, NamedColumns named, Advisor advisor) {
    String label =
        roles.target() == Roles.Target.NONE
            ? null
            : named.label != null ? named.label : defaultLabel(table, advisor);
    require(
        Set.copyOf(named.keys).size() == named.keys.size() && !named.keys.contains(label),
        "each key must be a column of its own, and not the label");
    Set<String> features =
        new LinkedHashSet<>(named.only.isEmpty() ? named.free(label) : named.only);
    named.excluded.forEach(features::remove);
    for (String response : Arrays.asList(label, named.event)) {
      if (response != null && features.remove(response)) {
        advisor.note(Names.quote(response) + " is what the model predicts, and so no feature");
      }
    }
    for (String cluster : named.clusters) {
      if (named.only.isEmpty() && !features.contains(cluster)) {
        advisor.note(
            Names.quote(cluster)
                + " makes the clusters, and is no feature unless --features names it");
      }
    }
    for (String column : named.chosen.keySet()) {
      require(
          features.contains(column),
          "{} is no feature, so --categorical and --hash do not apply to it",
          Names.quote(column));
    }
    Schema schema =
        new Schema(
            List.of(),
            null,
            List.of(),
            label,
            named.weight,
            named.offset,
            named.keys.stream().map(key -> named.key(key, Key.Role.RANDOM)).toList(),
            named.sides(named.event, null, named.stratum, List.of()),
            table.habits(),
            Schema.Source.NONE);
    return new Assignment(
        table,
        schema,
        features.stream().map(named::variable).toList(),
        null,
        label != null && readsClasses(roles, named.isText(label)));
  }

  private static boolean readsClasses(Roles roles, boolean text) {
    return roles.target() == Roles.Target.CLASSES
        || (roles.target() == Roles.Target.EITHER && text);
  }

  private static String defaultLabel(Table table, Advisor advisor) {
    OptionalInt named = table.names().find("label");
    if (named.isPresent()) {
      return table.columns().get(named.getAsInt()).name();
    }
    String last =
        table.columns().stream()
            .filter(table::mayBeLabel)
            .reduce((earlier, later) -> later)
            .orElseThrow(
                () ->
                    Checks.invalid(
                        "{} has no column that could be the label. Name one with --label",
                        table.source()))
            .name();
    advisor.note("the label is the last column, " + Names.quote(last) + "; --label names another");
    return last;
  }

  private static Assignment byFormula(Table table, Roles roles, NamedColumns named, String text) {
    ColumnScope scope =
        new ColumnScope(
            table.source(),
            table.columns().stream().map(Table.Column::name).toList(),
            named::isText);
    List<String> dot = new ArrayList<>(named.free(null));
    dot.removeAll(named.excluded);
    Formula formula =
        new Formula(text, scope, new Formula.Beside(named.weight, named.offset, dot, named.chosen));
    List<Variable> variables = formula.predictors().variables();
    for (Variable variable : variables) {
      require(
          !named.excluded.contains(variable.column()),
          "the formula names {}, and --exclude acts only on its dot. Take it out of the formula",
          Names.quote(variable.column()));
    }
    List<String> random = formula.groupings().stream().map(Grouping::column).distinct().toList();
    require(
        formula.absorbed().isEmpty() || (random.isEmpty() && named.keys.isEmpty()),
        "a model takes random effects or absorbed ones, not both. Write the smaller key as a"
            + " factor");
    require(
        random.isEmpty() || named.keys.isEmpty(),
        "the formula has random effects, so write those of --by there too");
    List<Key> keys =
        Stream.concat(
                Stream.concat(random.stream(), named.keys.stream())
                    .map(key -> named.key(key, Key.Role.RANDOM)),
                formula.absorbed().stream().map(key -> named.key(key, Key.Role.ABSORBED)))
            .toList();
    require(
        keys.stream().noneMatch(key -> key.name().equals(formula.label())),
        "the response cannot be a key");
    String weight = formula.weight();
    String offset = formula.offset();
    String stratum = formula.stratum();
    require(
        stratum == null || named.stratum == null, "the formula has strata, so leave --strata out");
    Schema schema =
        new Schema(
            List.of(),
            null,
            List.of(),
            formula.label(),
            weight,
            offset,
            keys,
            named.sides(
                formula.event() != null ? formula.event() : named.event,
                formula.start(),
                stratum != null ? stratum : named.stratum,
                formula.clusters()),
            table.habits(),
            new Schema.Source(
                text,
                scope.computed(),
                Map.of(),
                formula.predictors().hasIntercept(),
                formula.hasTrials()));
    boolean words =
        formula.asksForClasses() || (named.has(formula.label()) && named.isText(formula.label()));
    return new Assignment(
        ComputedTable.of(table, scope.computed()),
        schema,
        variables,
        formula,
        readsClasses(roles, words));
  }
}
