package io.proxark.internal.io.table;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Names;
import io.proxark.internal.terms.FactorTerm;
import io.proxark.internal.terms.Formula;
import io.proxark.internal.terms.Grouping;
import io.proxark.internal.terms.Key;
import io.proxark.internal.terms.Observed;
import io.proxark.internal.terms.Predictors;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.terms.Term;
import io.proxark.internal.terms.Terms;
import io.proxark.internal.terms.Variable;
import io.proxark.internal.text.Habits;
import io.proxark.internal.text.NameIndex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Learns the terms of a table's columns, after a look at what they hold. */
public final class SchemaFinder {
  public static final int MOST_LEVELS = 100_000;

  /** A note on the order of a factor's levels lists so many. */
  private static final int MOST_LISTED = 12;

  private final Table table;
  private final List<Table.Column> columns;
  private final NameIndex names;
  private final Roles roles;
  private final Advisor advisor;
  private final Assignment assigned;

  /** Those of the features, and then those of any keys' slopes. */
  private final List<Variable> variables;

  /** Whether, in some columns, only some rows have been looked at. */
  private boolean glanced;

  public SchemaFinder(Table data, Roles roles, Advisor advisor) {
    this.roles = roles;
    this.advisor = advisor;
    assigned = Assignment.of(data, roles, advisor);
    table = assigned.table();
    columns = table.columns();
    names = table.names();
    variables =
        Stream.concat(
                assigned.variables().stream(),
                groupings().stream()
                    .flatMap(grouping -> grouping.predictors().variables().stream()))
            .toList();
  }

  private List<Grouping> groupings() {
    Formula formula = assigned.formula();
    return formula == null ? List.of() : formula.groupings();
  }

  /** The roles of the columns, which are known before any row is read. It has no terms. */
  public Schema outline() {
    return assigned.schema();
  }

  /** Whether the label is to be read as classes. */
  public boolean classifies() {
    return assigned.classes();
  }

  private int position(String column) {
    return names.find(column).orElseThrow();
  }

  private Table.Kind kind(String column) {
    return columns.get(position(column)).kind();
  }

  /** The columns with a role other than a feature's. */
  private Stream<String> others() {
    Schema schema = outline();
    Schema.Sides sides = schema.sides();
    return Stream.concat(
            Stream.of(
                schema.label(), schema.weight(), schema.offset(), sides.event(), sides.start()),
            Stream.of(
                    Stream.ofNullable(sides.stratum()),
                    sides.clusters().stream(),
                    schema.keys().stream())
                .flatMap(keys -> keys.map(Key::name)))
        .filter(Objects::nonNull)
        .distinct();
  }

  private Set<Integer> usedFor(Variable.Use use) {
    return variables.stream()
        .filter(variable -> variable.use() == use)
        .map(variable -> position(variable.column()))
        .collect(Collectors.toCollection(HashSet::new));
  }

  /** Refuses a table with all its problems at once, or else says what is done with it. */
  public Schema find() {
    List<String> vectors =
        variables.stream()
            .map(Variable::column)
            .filter(name -> kind(name) == Table.Kind.VECTOR)
            .toList();
    if (!vectors.isEmpty()) {
      return ofVectors(vectors.contains("features") ? "features" : vectors.get(0));
    }
    Formula formula = assigned.formula();
    IdentityHashMap<Variable, Optional<Observed>> observed = new IdentityHashMap<>();
    ColumnChecks review =
        review(
            roles.missing() != Roles.Missing.MEAN
                && (formula == null || !formula.predictors().hasProducts()),
            observed);
    if (review.findings().hasProblems() && glanced) {
      review = review(false, observed);
    }
    review.findings().report(advisor);
    Function<Variable, Optional<Observed>> seen =
        variable -> requireNonNull(observed.get(variable));
    Predictors.Learned learned =
        formula != null
            ? formula.predictors().learn(seen)
            : new Predictors.Learned(
                variables.stream()
                    .flatMap(variable -> seen.apply(variable).map(variable.learner()).stream())
                    .toList(),
                Map.of());
    learned.shapes().keySet().forEach(term -> noteOrder(learned.terms().get(term)));
    return outline()
        .withTerms(learned.terms())
        .withShapes(learned.shapes())
        .withKeys(keys(learned.terms(), null, seen));
  }

  /** Words come in the order of the alphabet, which is seldom the one that is meant. */
  private void noteOrder(Term term) {
    if (term instanceof FactorTerm factor && kind(factor.column()) == Table.Kind.TEXT) {
      advisor.note(
          "the levels of "
              + Names.quote(factor.column())
              + " are taken in the order "
              + factor.levels().stream()
                  .limit(MOST_LISTED)
                  .map(Names::quote)
                  .collect(Collectors.joining(", "))
              + (factor.width() > MOST_LISTED ? ", …" : "")
              + "; factor(…, levels = c(…)) gives another");
    }
  }

  private Schema ofVectors(String vector) {
    Formula formula = assigned.formula();
    if (variables.size() > 1) {
      require(
          formula == null
              && roles.only().isEmpty()
              && roles.categorical().isEmpty()
              && roles.hashed().isEmpty(),
          "the vectors in {} must be the only features. Leave the other columns out, or assemble"
              + " them into one vector",
          Names.quote(vector));
      advisor.note("the features are the vectors in '" + vector + "'; other columns are not used");
    }
    Schema roled = outline();
    return new Schema(
        List.of(),
        vector,
        List.of(),
        roled.label(),
        roled.weight(),
        roled.offset(),
        keys(List.of(), vector, variable -> Optional.empty()),
        roled.sides(),
        Habits.NONE,
        roled.source());
  }

  /**
   * After a fault in rows that were not looked at, throws all the problems of all rows, if there
   * are any.
   */
  public void explain() {
    if (glanced) {
      review(false, new IdentityHashMap<>()).findings().refuse(advisor);
    }
  }

  /** It leaves in the map what was observed of each variable. */
  private ColumnChecks review(
      boolean glance, IdentityHashMap<Variable, Optional<Observed>> observed) {
    int[] scalars =
        Stream.concat(variables.stream().map(Variable::column), others())
            .filter(name -> kind(name).isScalar())
            .mapToInt(this::position)
            .distinct()
            .sorted()
            .toArray();
    Schema schema = outline();
    String label = schema.label();
    Set<Integer> levelled = usedFor(Variable.Use.LEVELS);
    if (label != null && kind(label) == Table.Kind.TEXT) {
      levelled.add(position(label));
    }
    Set<Integer> ordered = usedFor(Variable.Use.ORDER);
    Set<Integer> needed = usedFor(Variable.Use.LEVELS);
    needed.addAll(ordered);
    // The fit finds the means of the features, but not those of the keys' slopes.
    variables.stream()
        .skip(assigned.variables().size())
        .forEach(slope -> needed.add(position(slope.column())));
    Profile profile =
        Profile.of(table, scalars, levelled, ordered, glance)
            .completing(table, needed, levelled, ordered);
    glanced = !profile.complete();
    ColumnChecks review = new ColumnChecks(table, roles, profile);
    Stream<String> amounts =
        variables.stream()
            .filter(
                variable ->
                    variable.use() == Variable.Use.NUMBERS || variable.use() == Variable.Use.ORDER)
            .map(Variable::column);
    review.rows(
        Stream.concat(amounts, Stream.ofNullable(label))
            .mapToInt(this::position)
            .filter(profile.columns()::containsKey)
            .toArray());
    variables.forEach(
        variable -> observed.put(variable, review.feature(position(variable.column()), variable)));
    List<String> numbers = Arrays.asList(schema.weight(), schema.offset(), schema.sides().start());
    others()
        .filter(name -> kind(name).isScalar())
        .forEach(
            name ->
                review.other(
                    position(name),
                    name.equals(label),
                    name.equals(label) ? classifies() : !numbers.contains(name)));
    return review;
  }

  private List<Key> keys(
      List<Term> terms, @Nullable String vector, Function<Variable, Optional<Observed>> seen) {
    Iterator<List<String>> slopes = roles.keys().values().iterator();
    List<Key> found = new ArrayList<>();
    for (Key key : outline().keys()) {
      List<Grouping> own =
          groupings().stream().filter(grouping -> grouping.column().equals(key.name())).toList();
      found.add(
          !own.isEmpty()
              ? Grouping.key(own, key.numeric(), seen)
              : slopes.hasNext() ? withSlopes(key, slopes.next(), terms, vector) : key);
    }
    return found;
  }

  /** A slope of --by is a feature, or a term with all its features. */
  private Key withSlopes(Key key, List<String> slopes, List<Term> terms, @Nullable String vector) {
    boolean all = slopes.equals(List.of("*"));
    require(
        vector == null || all || slopes.isEmpty(),
        "--by {}: the features are one vector, so the slopes are all of them ({}:*) or none",
        key.name(),
        key.name());
    Map<String, List<String>> known = new LinkedHashMap<>();
    Terms.names(terms).forEach(name -> known.put(name, List.of(name)));
    terms.forEach(term -> known.put(term.label(), term.names()));
    List<String> choices = List.copyOf(known.keySet());
    NameIndex index = new NameIndex(choices);
    Function<String, String> complaint =
        slope ->
            "--by "
                + key.name()
                + ": the slope "
                + Names.quote(slope)
                + " is no feature column of "
                + table.source();
    Stream<String> chosen =
        all
            ? Terms.names(terms).stream()
            : slopes.stream()
                .map(slope -> choices.get(index.get(slope, () -> complaint.apply(slope))))
                .flatMap(name -> requireNonNull(known.get(name)).stream());
    return new Key(key.name(), key.numeric(), chosen.distinct().toList(), all ? vector : null)
        .among(terms);
  }
}
