package io.proxark.internal.io.table;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Names;
import io.proxark.internal.terms.Observed;
import io.proxark.internal.terms.Variable;
import io.proxark.internal.text.Cells;
import io.proxark.internal.text.NameIndex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Judges the columns of a {@link Profile}: what cannot be fitted, with options that mend it, and
 * what is odd.
 */
final class ColumnChecks {
  private static final Pattern DATE =
      Pattern.compile(
          "(?i)(?:\\d{4}([-/.])\\d{1,2}\\1\\d{1,2}|\\d{1,2}([-/.])\\d{1,2}\\2(?:\\d{2}){1,2}|\\d{1,2}[- ]MONTH[- ,]+\\d{2,4}|MONTH \\d{1,2},? \\d{4})(?:[T ]\\d{1,2}:\\d{2}.*)?"
              .replace("MONTH", "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?"));
  private static final Pattern AMOUNT =
      Pattern.compile(
          "(?:\\p{Sc}|[A-Z]{3} )?[-+]?\\d[\\d.,]*+ ?[\\p{L}°/²³\\p{Sc}]{1,8}|[A-Z]{3}"
              + " [-+]?\\d++[.,][\\d.,]++");

  private static final Pattern TOTAL =
      Pattern.compile("(?i)(?:grand )?totals?:?|sum|summe|gesamt|totale|totaal");

  /** Text names rows if it has at least this many levels, in this share of its cells. */
  private static final int FEWEST_NAMES = 10;

  private static final double NAMING = 0.8;

  /** Rounded rows add up to their total within this share. */
  private static final double ROUNDED = 1e-3;

  private final Table table;
  private final Roles roles;
  private final Profile profile;
  private final List<Table.Column> columns;
  private final Findings findings;

  ColumnChecks(Table table, Roles roles, Profile profile) {
    this.table = table;
    this.columns = table.columns();
    this.roles = roles;
    this.profile = profile;
    this.findings = new Findings(table.source(), roles.missing());
    if (profile.guess() != null && table.doubts().isEmpty()) {
      findings.warn(profile.guess());
    }
  }

  private String name(int column) {
    return columns.get(column).name();
  }

  private String at(String place, int column) {
    return place + ", column " + Names.quote(name(column)) + ": ";
  }

  private boolean isNumeric(int column) {
    return columns.get(column).kind() == Table.Kind.NUMBER;
  }

  private boolean isDelimited() {
    return !table.habits().separator().isEmpty();
  }

  /** Looks, in these columns, for a first row of units and a last row of totals. */
  void rows(int[] columns) {
    List<ColumnProfile> numeric =
        Arrays.stream(columns).filter(this::isNumeric).mapToObj(profile::get).toList();
    List<ColumnProfile> headed =
        numeric.stream()
            .filter(column -> !column.head.isEmpty() && !Cells.standsForNoValue(column.head))
            .toList();
    if (isDelimited() && 2 * headed.size() >= Math.max(numeric.size(), 4)) {
      findings.refuse(
          requireNonNull(headed.get(0).wordTallies.get(headed.get(0).head)).first()
              + ": this row has words such as "
              + Names.quote(headed.get(0).head)
              + " in "
              + headed.size()
              + " columns of numbers, so it looks like a row of units. Skip it with --skip-rows",
          "--skip-rows",
          "1");
      numeric.forEach(ColumnProfile::dropHead);
    }
    long totals =
        numeric.stream()
            .filter(
                column ->
                    profile.complete()
                        && column.numbers() > 3
                        && column.levels().size() > 2
                        && column.lastNumber != 0
                        && Math.abs(column.sum / column.lastNumber - 2) <= ROUNDED)
            .count();
    boolean named =
        profile.columns().values().stream()
            .anyMatch(column -> TOTAL.matcher(column.tail).matches());
    if (named || 2 * totals >= Math.max(numeric.size(), 2)) {
      findings.warn(
          "the last row of "
              + table.source()
              + " looks like a total of the others"
              + (totals > 0 ? ", in " + count(totals, "column") : "")
              + ", and is fitted like any row. If it is one, delete it");
    }
  }

  /** What is known of a variable's column; empty if the variable is left out or refused. */
  Optional<Observed> feature(int column, Variable variable) {
    String name = name(column);
    if (!profile.columns().containsKey(column)) {
      findings.refuse(
          at(table.source(), column)
              + "it holds neither numbers nor text. Convert it, or leave it out with --exclude",
          "--exclude",
          name);
      return Optional.empty();
    }
    ColumnProfile found = profile.get(column);
    Observed observed = found.observed(roles.missing() == Roles.Missing.MEAN, table.order(name));
    boolean levelled = variable.use() == Variable.Use.LEVELS;
    boolean numbers = !levelled && variable.use() != Variable.Use.TEXT;
    if (found.rows > 0 && found.missing == found.rows && profile.complete()) {
      return Optional.of(observed).filter(any -> admitsEmpty(column));
    }
    if (levelled
        ? !admitsLevels(column, variable.asked())
        : numbers && !admitsNumbers(column, true)) {
      return Optional.empty();
    }
    gaps(column, true);
    if (found.missing > 0 && observed.fills()) {
      findings.fill(
          Names.quote(name)
              + " "
              + count(found.missing, "cell")
              + (numbers
                  ? String.format(Locale.ROOT, " with %.6g", observed.mean())
                  : " with the mean effect"));
    }
    if (numbers && !variable.asked() && found.counts && found.rows > 2) {
      findings.warn(
          "the column "
              + Names.quote(name)
              + " counts upward, row by row. If it is an id, leave it out with --exclude; predict"
              + " --keep still shows it");
    }
    return Optional.of(observed);
  }

  /** The label, a weight, an offset or a key. */
  void other(int column, boolean label, boolean takesText) {
    ColumnProfile found = profile.get(column);
    gaps(column, false);
    if (isNumeric(column)) {
      if (!takesText) {
        admitsNumbers(column, false);
      }
    } else if (label && namesRows(found)) {
      findings.refuse(
          at(table.source(), column)
              + describe(found)
              + ", so it is no label. Name the label with --label");
    } else if (label && !takesText) {
      String loss = found.levels().size() > 2 ? "multinomial" : "logistic";
      findings.refuse(
          at(table.source(), column)
              + "the label holds words such as "
              + found.example()
              + ", which are no numbers. For classes, use --loss "
              + loss,
          "--loss",
          loss);
    } else if (label) {
      compareSpellings(column);
    }
  }

  /** With the mean filled in it does no harm. */
  private boolean admitsEmpty(int column) {
    if (roles.missing() == Roles.Missing.MEAN) {
      findings.warn("the column " + Names.quote(name(column)) + " is empty");
    } else {
      findings.refuse(
          at(table.source(), column)
              + "every cell is missing. Leave the empty column out with --exclude",
          "--exclude",
          name(column));
    }
    return roles.missing() == Roles.Missing.MEAN;
  }

  private void gaps(int column, boolean fillable) {
    ColumnProfile found = profile.get(column);
    if (found.missing > 0 && roles.missing() == Roles.Missing.ERROR) {
      findings.problem(
          at(found.firstMissing, column)
              + "the cell is missing ("
              + found.missing
              + " of "
              + found.rows
              + "). Fill it in, or drop such rows (--missing drop)"
              + (fillable ? ", or use the column's mean (--missing mean)" : ""));
      findings.allowGaps(fillable);
    }
  }

  /** False if the remedy is to leave the column out. */
  private boolean admitsNumbers(int column, boolean feature) {
    ColumnProfile found = profile.get(column);
    if (found.currencies.stream().filter(sign -> !sign.isEmpty()).count() > 1) {
      findings.warn(
          "the column "
              + Names.quote(name(column))
              + " mixes the currency signs "
              + String.join(" ", found.currencies).strip()
              + ", and they are read alike");
    }
    if (found.words == 0) {
      return true;
    }
    Set<String> words = found.wordTallies.keySet();
    String word = words.iterator().next();
    String fault =
        at(requireNonNull(found.wordTallies.get(word)).first(), column)
            + Names.quote(word)
            + " is not a finite number, in a column of numbers ("
            + found.words
            + " of "
            + found.rows
            + "). ";
    boolean few = isDelimited() && words.size() <= ColumnProfile.FEW_WORDS;
    boolean distinct = found.levels().size() >= found.rows - found.missing;
    if (Cells.advice(word).contains("--decimal")) {
      findings.refuse(fault + Cells.advice(word));
    } else if (TOTAL.matcher(word).matches()) {
      findings.refuse(fault + "If that row is a total, delete it");
    } else if (few
        && (!feature
            || words.stream().allMatch(each -> Cells.standsForNoValue(each))
            || (found.levels().size() > ColumnProfile.FEW_VALUES))) {
      findings.problem(fault + "Correct it, or count it as missing with --na");
      words.forEach(each -> findings.mend("--na", each));
      findings.allowGaps(feature);
    } else if (!feature) {
      findings.refuse(fault + "Correct it");
    } else if (found.levels().size() <= ColumnProfile.FEW_VALUES
        && !distinct
        && roles.target() != Roles.Target.NONE
        && isDelimited()) {
      findings.refuse(
          fault
              + "If its "
              + found.levels().size()
              + " values are codes, make each a level with --categorical",
          "--categorical",
          name(column));
    } else {
      findings.refuse(
          fault + "Correct it; or if the column holds ids, leave it out with --exclude",
          "--exclude",
          name(column));
      return false;
    }
    return true;
  }

  private static boolean namesRows(ColumnProfile found) {
    return found.levels().size() >= FEWEST_NAMES
        && found.levels().size() >= NAMING * (found.rows - found.missing)
        && found.levels().size() >= NAMING * NAMING * found.rows;
  }

  private static String describe(ColumnProfile found) {
    return "this text takes "
        + (found.levels().size() > SchemaFinder.MOST_LEVELS
            ? "over " + SchemaFinder.MOST_LEVELS
            : found.levels().size())
        + " values in "
        + found.rows
        + " rows, such as "
        + found.example();
  }

  /** False if the column is left out, or the remedy is to. */
  private boolean admitsLevels(int column, boolean categorical) {
    ColumnProfile found = profile.get(column);
    String name = name(column);
    boolean date = found.looksLike(DATE);
    boolean asked = categorical || (!roles.only().isEmpty() && !namesRows(found));
    if (!asked
        && (date
            || (found.levels().size() > ColumnProfile.FEW_VALUES && found.looksLike(AMOUNT)))) {
      findings.warn(
          "the column "
              + Names.quote(name)
              + (date ? " is a date" : " holds amounts with a unit")
              + ", such as "
              + found.example()
              + ", and is left out. Write it as plain numbers, or make its "
              + found.levels().size()
              + " values levels with --categorical");
      return false;
    }
    if (!categorical && namesRows(found)) {
      findings.refuse(
          at(table.source(), column)
              + describe(found)
              + ", so it names rows rather than describes them. Leave it out with --exclude",
          "--exclude",
          name);
      return false;
    }
    if (found.levels().size() > SchemaFinder.MOST_LEVELS) {
      findings.refuse(
          at(table.source(), column)
              + describe(found)
              + ". Hash it into fewer features with --hash, or give each level a coefficient with"
              + " --by",
          roles.target() == Roles.Target.NONE ? "--exclude" : "--hash",
          name);
      return true;
    }
    if (roles.formula() == null || !categorical) {
      findings.note(
          "the column "
              + Names.quote(name)
              + (categorical ? "" : " is text, and")
              + " becomes "
              + found.levels().size()
              + " one-hot features");
    }
    if (!categorical && found.rows > 2 && found.levels().size() == found.rows) {
      findings.warn(
          "the column "
              + Names.quote(name)
              + " differs in every row. If it holds names, leave it out with --exclude");
      findings.mend("--exclude", name);
    }
    compareSpellings(column);
    return true;
  }

  private void compareSpellings(int column) {
    Map<String, String> seen = new HashMap<>();
    List<String> pairs = new ArrayList<>();
    for (String level : profile.get(column).levels()) {
      String earlier = seen.putIfAbsent(NameIndex.loosely(level), level);
      if (earlier != null) {
        pairs.add(Names.quote(earlier) + " and " + Names.quote(level));
      }
    }
    if (!pairs.isEmpty()) {
      findings.warn(
          "the column "
              + Names.quote(name(column))
              + " has "
              + count(pairs.size(), "pair")
              + " of levels that differ only in case or spacing, such as "
              + pairs.get(0)
              + ". They stay apart; if they mean the same, spell them alike");
    }
  }

  private static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  Findings findings() {
    return findings;
  }
}
