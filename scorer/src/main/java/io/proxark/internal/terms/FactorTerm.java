package io.proxark.internal.terms;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.check.Names;
import io.proxark.internal.syntax.Arguments;
import io.proxark.internal.syntax.Node;
import io.proxark.internal.text.Json;
import io.proxark.internal.text.LevelIndex;
import io.proxark.internal.text.TableRow;
import io.proxark.internal.text.ValuesRow;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * An indicator for each level of a column.
 *
 * @param base the level that others are compared with; −1 for the first that has rows
 * @param fills whether a missing cell gets the mean effect, as an unknown level always does
 * @param shares by level, the features of such a row; empty if it has none, and gets the {@code
 *     meanEffects} in their place
 */
public record FactorTerm(
    String column,
    List<String> levels,
    int base,
    boolean fills,
    double[] shares,
    double[] meanEffects)
    implements Term {

  /** So many of the commonest levels stand for an unknown one, which keeps such rows short. */
  private static final int MOST_SHARES = 100;

  private static final int MISSING = LevelIndex.UNKNOWN - 1;

  public static Variable variable(String column, boolean asked) {
    return new Variable(
        column,
        column,
        Variable.Use.LEVELS,
        asked,
        seen -> of(column, List.copyOf(seen.levels().keySet()), -1, seen));
  }

  private static FactorTerm of(String column, List<String> levels, int base, Observed seen) {
    return new FactorTerm(column, levels, base, seen.fills(), new double[0], new double[0]);
  }

  static Variable call(Node call, Variable.Scope scope) {
    Arguments arguments = new Arguments(call, "x", "levels", "base");
    String column = scope.column(arguments.get("x"));
    List<String> order = arguments.has("levels") ? arguments.texts("levels") : List.of();
    List<String> base = arguments.has("base") ? arguments.texts("base") : List.of();
    return new Variable(
        column,
        column,
        Variable.Use.LEVELS,
        true,
        seen -> {
          List<String> found = List.copyOf(seen.levels().keySet());
          List<String> levels = order.isEmpty() ? found : ordered(found, order, arguments);
          int position = base.size() == 1 ? position(new LevelIndex(levels), base.get(0)) : -1;
          if (arguments.has("base") && position < 0) {
            throw arguments
                .get("base")
                .error(
                    "the base must be one level of {}. The nearest are {}",
                    column,
                    Names.nearest(String.join("", base), levels));
          }
          return of(column, levels, position, seen);
        });
  }

  private static int position(LevelIndex index, String level) {
    return index.find(new ValuesRow(new Object[] {level}), 0);
  }

  /** The levels that were found, in the order that was given. */
  private static List<String> ordered(List<String> found, List<String> order, Arguments arguments) {
    LevelIndex index = new LevelIndex(order);
    for (String level : found) {
      if (position(index, level) < 0) {
        throw arguments.get("levels").error("the data also has the level {}", Names.quote(level));
      }
    }
    return found.stream().sorted(Comparator.comparingInt(level -> position(index, level))).toList();
  }

  /** For a factor in a product, whose mean effect depends on the other parts. */
  FactorTerm withShares(Observed seen) {
    Map<String, Long> counts = seen.levels();
    long[] rows = levels.stream().mapToLong(level -> counts.getOrDefault(level, 0L)).toArray();
    int[] commonest =
        IntStream.range(0, rows.length)
            .boxed()
            .sorted(Comparator.comparingLong(level -> -rows[level]))
            .limit(MOST_SHARES)
            .mapToInt(Integer::intValue)
            .toArray();
    double all = Arrays.stream(commonest).mapToDouble(level -> (double) rows[level]).sum();
    double[] own = new double[rows.length];
    Arrays.stream(commonest).forEach(level -> own[level] = rows[level] / all);
    return new FactorTerm(column, levels, base, fills, own, meanEffects);
  }

  static FactorTerm read(Json json) {
    FactorTerm term =
        new FactorTerm(
            json.get("name").text(),
            json.get("levels").texts(),
            -1,
            json.has("fill"),
            json.optionalNumbers("shares"),
            json.optionalNumbers("meanEffects"));
    if (term.shares.length > 0 && term.shares.length != term.width()) {
      throw json.error("its levels and their shares do not agree; the file is damaged");
    }
    return term;
  }

  @Override
  public ObjectNode toJson() {
    ObjectNode json = Terms.json("factor", column).put("fill", fills ? (Integer) 0 : null);
    json.set("levels", Json.of(levels));
    json.set("shares", Json.of(shares));
    return json.set("meanEffects", Json.of(meanEffects));
  }

  @Override
  public String label() {
    return column;
  }

  @Override
  public List<String> columns() {
    return List.of(column);
  }

  @Override
  public List<String> names() {
    return levels.stream().map(level -> column + "=" + level).toList();
  }

  @Override
  public int width() {
    return levels.size();
  }

  @Override
  public Encoder encoder(ToIntFunction<String> positions) {
    int position = positions.applyAsInt(column);
    LevelIndex index = new LevelIndex(levels);
    int[] shared = IntStream.range(0, shares.length).filter(level -> shares[level] > 0).toArray();
    TableRow.Coder coder =
        (row, at) -> row.isMissing(at) && !index.spells(row, at) ? MISSING : index.find(row, at);
    return (row, out) -> {
      int level = row.code(position, coder);
      if (level >= 0) {
        out.add(level, 1);
        return;
      }
      if (level != MISSING) {
        out.unknown(column, row.text(position));
      } else if (!fills) {
        out.lack(column);
      }
      for (int other : shared) {
        out.add(other, shares[other]);
      }
    };
  }

  @Override
  public Term filling(boolean other) {
    return new FactorTerm(column, levels, base, other, shares, meanEffects);
  }

  @Override
  public Term fitted(double[] means, double[][] coefficients) {
    return new FactorTerm(column, levels, base, fills, shares, effects(means, coefficients));
  }

  /** By output, Σ mean·coefficient. */
  static double[] effects(double[] means, double[][] coefficients) {
    return Arrays.stream(coefficients)
        .mapToDouble(
            own -> IntStream.range(0, own.length).mapToDouble(f -> means[f] * own[f]).sum())
        .toArray();
  }

  @Override
  public boolean hasLevels() {
    return true;
  }

  @Override
  public int[] redundant(IntPredicate hasRows) {
    return base >= 0 && hasRows.test(base)
        ? new int[] {base}
        : IntStream.range(0, width()).filter(hasRows).limit(1).toArray();
  }

  @Override
  public List<Contrast> rises() {
    return IntStream.range(1, width())
        .mapToObj(level -> new Contrast(new int[] {level - 1, level}, new double[] {-1, 1}))
        .toList();
  }
}
