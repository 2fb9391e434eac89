package io.proxark.internal.model;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.data.Summary;
import io.proxark.internal.keys.Arrangement;
import io.proxark.internal.keys.KeyCensus;
import io.proxark.internal.keys.Layout;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.keys.Pruning;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Round;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.terms.Key;
import io.proxark.internal.text.Texts;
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
 * @param bulk by term, the share of that size which its ordinary rows have
 * @param strengths by term, its L; empty if they are to be estimated, and 0 for absorbed effects
 * @param restricted whether they are estimated by REML, where the loss is squared
 * @param groups of terms whose coefficients have a covariance
 * @param links about how many pairs of held levels share a row or an own level
 * @param dropped how many rows the absorbed effects have made idle
 */
public record Keying(
    List<Counted> keys,
    Layout layout,
    List<LevelTable> held,
    double[] sizes,
    double[] bulk,
    double[] strengths,
    boolean restricted,
    List<TermGroup> groups,
    double links,
    long dropped) {
  /** A key with the names of its terms, the intercept first, and the number of its levels. */
  public record Counted(Key key, List<String> terms, long levels) {}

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
   * @param strengths none, one for all terms, or one for each
   */
  public static Keying arrange(
      TrainingData data, List<Key> asked, double[] strengths, boolean restricted, int blocks) {
    List<String> names = asked.stream().map(Key::name).toList();
    Arrays.stream(strengths)
        .forEach(
            strength ->
                require(
                    strength > 0,
                    "the strength of a key's term must be above 0, but one is {}",
                    strength));
    boolean absorbs = asked.get(0).role() == Key.Role.ABSORBED;
    require(
        !absorbs || strengths.length == 0,
        "absorbed effects have no penalty, so leave --by-lambda out");
    List<KeyCensus> census = census(data, COUNTERS_PER_BLOCK * blocks);
    int[] terms = census.stream().mapToInt(key -> key.squares().length).toArray();
    List<List<String>> termNames =
        IntStream.range(0, terms.length)
            .mapToObj(k -> termNames(names.get(k), asked.get(k).slopes(), terms[k]))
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
    List<TermGroup> groups = TermGroup.of(data, asked, layout);
    require(
        strengths.length == 0 || groups.stream().allMatch(group -> group.terms().length == 1),
        "--by-lambda gives independent terms their strengths. Write (1 + x || g), or leave it out");
    double[] counted =
        data.arrange(
            new Arrangement(
                layout,
                data.rows().platform().share(held.stream().map(LevelTable::levels).toList()),
                blocks));

    List<Counted> keys =
        IntStream.range(0, terms.length)
            .mapToObj(
                k ->
                    new Counted(
                        asked.get(k),
                        termNames.get(k),
                        held.get(k).count() + (k == own ? (long) counted[0] : 0)))
            .toList();
    keys.forEach(key -> check(key, data.source()));
    double[] sizes =
        Vectors.map(squares, sum -> sum > 0 ? Math.sqrt(sum / data.summary().weight()) : 1);
    // The geometric mean of a normal variable's size is about half its deviation.
    double[] bulk =
        Vectors.map(
            Vectors.over(
                census.stream().map(KeyCensus::typical).reduce(Vectors::concat).orElseThrow(),
                sizes),
            share -> Math.min(1, 2 * share));
    groups.stream()
        .filter(group -> group.terms().length > 1)
        .flatMapToInt(group -> Arrays.stream(group.terms()))
        .forEach(term -> sizes[term] = 1);
    double[] given =
        absorbs
            ? new double[count]
            : strengths.length == 1 ? Vectors.filled(count, strengths[0]) : strengths;
    return new Keying(keys, layout, held, sizes, bulk, given, restricted, groups, counted[1], 0);
  }

  public boolean estimates() {
    return strengths.length == 0;
  }

  public boolean absorbs() {
    return keys.get(0).key().role() == Key.Role.ABSORBED;
  }

  /** With the levels that are left of so many rows. */
  Keying pruned(Pruning.Left left, long rows) {
    List<LevelTable> weighed = new ArrayList<>();
    List<Counted> counted = new ArrayList<>();
    for (int k = 0; k < keys.size(); k++) {
      double[] weights =
          Arrays.copyOfRange(
              left.weights(),
              layout.firstColumn(k) - layout.first(),
              layout.firstColumn(k + 1) - layout.first());
      weighed.add(
          new LevelTable(held.get(k).levels(), new DenseMatrix(weights.length, 1, weights)));
      counted.add(
          new Counted(
              keys.get(k).key,
              keys.get(k).terms,
              Vectors.nonzeros(weights) + (k == layout.own() ? left.ownLevels() : 0)));
    }
    return new Keying(
        counted,
        layout,
        weighed,
        sizes,
        bulk,
        strengths,
        restricted,
        groups,
        links,
        rows - left.rows());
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
                    ? KeyTerms.INTERCEPT
                    : slopes.size() == terms - 1 ? slopes.get(t - 1) : Integer.toString(t - 1))
        .toList();
  }

  private static void check(Counted key, String source) {
    require(
        key.levels() > 1,
        "{}: the key '{}' has only one level, which the shared model already fits. Leave the key"
            + " out",
        source,
        key.key().name());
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
