package io.proxark.internal.model;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.data.Summary;
import io.proxark.internal.data.Texts;
import io.proxark.internal.keys.Arrangement;
import io.proxark.internal.keys.KeyCensus;
import io.proxark.internal.keys.Layout;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Round;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The keys of rows that have been arranged.
 *
 * @param held by key, the levels that the driver holds, each with its weight
 * @param sizes by term, the root of its mean square
 * @param strengths by term, its L; empty if they are to be estimated
 */
public record Keying(
    List<Key> keys, Layout layout, List<LevelTable> held, double[] sizes, double[] strengths) {
  /** A key with the names of its terms, the intercept first, and the number of its levels. */
  public record Key(String name, List<String> terms, long levels) implements Serializable {}

  /** A level crowds a block if it has this share of the rows of an average one. */
  private static final double CROWDING = 0.5;

  /** No block is crowded by fewer rows. */
  private static final int FEWEST_TO_CROWD = 1000;

  /** Levels are counted this much more finely than it takes to crowd a block. */
  private static final int COUNTERS_PER_BLOCK = 16;

  /** Each level keeps the square of this many numbers. */
  private static final int MOST_COEFFICIENTS = 200;

  /**
   * Arranges the rows in that many blocks, in three rounds.
   *
   * @param slopes by key, the names of its slopes; where these do not fit, the slopes are numbered
   * @param strengths none, one for all terms, or one for each
   */
  public static Keying arrange(
      TrainingData data,
      List<String> names,
      List<List<String>> slopes,
      double[] strengths,
      int blocks) {
    Arrays.stream(strengths)
        .forEach(
            strength ->
                require(
                    strength > 0,
                    "the strength of a key's term must be above 0, but one is {}",
                    strength));
    List<KeyCensus> census = census(data, COUNTERS_PER_BLOCK * blocks);
    int[] terms = census.stream().mapToInt(key -> key.squares().length).toArray();
    List<List<String>> termNames =
        IntStream.range(0, terms.length)
            .mapToObj(k -> termNames(names.get(k), slopes.get(k), terms[k]))
            .toList();
    int count = Arrays.stream(terms).sum();
    require(
        strengths.length <= 1 || strengths.length == count,
        "there are {} strengths, but {} terms: {}. Give one strength for all, or one for each",
        strengths.length,
        count,
        IntStream.range(0, terms.length)
            .mapToObj(k -> names.get(k) + " " + termNames.get(k))
            .collect(Collectors.joining(", ")));
    double[] squares =
        census.stream().map(KeyCensus::squares).reduce(Vectors::concat).orElseThrow();
    require(
        Double.isFinite(Vectors.sum(squares)),
        "{}: a slope has values that are missing, infinite or too large to square",
        data.source());

    int own =
        Vectors.largest(Vectors.of(terms.length, k -> terms[k] * census.get(k).levels()), 1)[0];
    double crowd = Math.max(FEWEST_TO_CROWD, CROWDING * data.summary().rows() / blocks);
    Texts.Numbering crowded = new Texts.Numbering();
    census.get(own).crowded().entrySet().stream()
        .filter(level -> level.getValue() >= crowd)
        .map(Map.Entry::getKey)
        .sorted()
        .forEach(crowded::add);
    List<LevelTable> held = held(data, own, crowded.build());
    Checks.fitsInMemory(
        "holding the levels of all keys but the largest",
        64.0
            * IntStream.range(0, terms.length)
                .mapToDouble(k -> (double) terms[k] * held.get(k).count())
                .sum());
    Layout layout =
        new Layout(
            data.features().first() + data.features().count(),
            terms,
            held.stream().mapToInt(LevelTable::count).toArray(),
            own);
    long owned =
        data.arrange(
            new Arrangement(
                layout,
                data.rows().platform().share(held.stream().map(LevelTable::levels).toList()),
                blocks));

    List<Key> keys =
        IntStream.range(0, terms.length)
            .mapToObj(
                k ->
                    new Key(
                        names.get(k),
                        termNames.get(k),
                        held.get(k).count() + (k == own ? owned : 0)))
            .toList();
    keys.forEach(key -> check(key, data.source()));
    return new Keying(
        keys,
        layout,
        held,
        Vectors.map(squares, sum -> sum > 0 ? Math.sqrt(sum / data.summary().weight()) : 1),
        strengths.length == 1 ? Vectors.filled(count, strengths[0]) : strengths);
  }

  private static List<String> termNames(String key, List<String> slopes, int terms) {
    require(
        terms <= MOST_COEFFICIENTS,
        "the key '{}' has {} slopes, and the limit is {}. Name fewer",
        key,
        terms - 1,
        MOST_COEFFICIENTS - 1);
    return IntStream.range(0, terms)
        .mapToObj(
            t ->
                t == 0
                    ? "intercept"
                    : slopes.size() == terms - 1 ? slopes.get(t - 1) : Integer.toString(t - 1))
        .toList();
  }

  private static void check(Key key, String source) {
    require(
        key.levels() > 1,
        "{}: the key '{}' has only one level, which the shared model already fits. Leave the key"
            + " out",
        source,
        key.name());
  }

  private static List<KeyCensus> census(TrainingData data, int capacity) {
    return data.rows()
        .run(
            Round.<Examples, List<KeyCensus>>of(
                "count levels",
                (block, memory) ->
                    block.sides().keys().stream()
                        .map(key -> KeyCensus.of(block, key, capacity))
                        .toList(),
                (earlier, later) ->
                    IntStream.range(0, earlier.size())
                        .mapToObj(k -> earlier.get(k).merge(later.get(k), capacity))
                        .toList()));
  }

  /** All levels of the other keys, and the crowded ones of the largest. */
  private static List<LevelTable> held(TrainingData data, int own, Texts crowded) {
    return data.rows()
        .run(
            new Round<Examples, List<LevelTable>>(
                "list levels",
                Round.Access.NONE,
                TrainingData.ASSUMED_SUMMARY_SIZE,
                (block, memory) -> {
                  List<LevelTable> tables = new ArrayList<>();
                  for (KeyColumn key : block.sides().keys()) {
                    DenseMatrix weights = DenseMatrix.zeros(key.levels().count(), 1);
                    IntStream.range(0, block.count())
                        .forEach(i -> weights.add(key.codes()[i], 0, block.weight(i)));
                    LevelTable all = new LevelTable(key.levels(), weights);
                    int[] found =
                        tables.size() == own ? crowded.find(key.levels()) : new int[all.count()];
                    tables.add(all.select(Vectors.where(found.length, level -> found[level] >= 0)));
                  }
                  return tables;
                },
                (earlier, later) ->
                    IntStream.range(0, earlier.size())
                        .mapToObj(k -> earlier.get(k).plus(later.get(k)))
                        .toList()));
  }

  /**
   * For each column of held levels, the root of its mean square, taken from its level's weight and
   * its term's size.
   */
  double[] scales(Summary data) {
    int[] terms = layout.termsOfColumns();
    double[] weights =
        IntStream.range(0, keys.size())
            .mapToObj(
                k ->
                    Vectors.of(
                        held.get(k).count() * layout.terms()[k],
                        j -> held.get(k).values().get(j / layout.terms()[k], 0)))
            .reduce(Vectors::concat)
            .orElseThrow();
    return Vectors.of(
        terms.length,
        j -> sizes[terms[j]] * Math.sqrt(Math.max(weights[j] / data.weight(), 1.0 / data.rows())));
  }
}
