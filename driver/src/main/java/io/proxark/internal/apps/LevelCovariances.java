package io.proxark.internal.apps;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.graph.LevelScatter;
import io.proxark.internal.io.table.Advisor;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.io.table.SchemaFinder;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.round.Round;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.text.LevelIndex;
import io.proxark.internal.text.Texts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The covariance of each level of a key, which stay on the executors.
 *
 * @param blocks each has some levels that follow each other
 * @param scales by variable, the root of its mean variance within the levels
 * @param fewestRows those of the smallest level
 */
public record LevelCovariances(
    Engine<Run> blocks,
    String key,
    List<String> levels,
    List<String> variables,
    double[] scales,
    double fewestRows,
    TrainingData data)
    implements AutoCloseable {
  /** A deviation below this share of the mean is rounding. */
  private static final double CONSTANT = 1e-13;

  /** What the driver holds for each cell of each level, in numbers. */
  private static final double COPIES = 4;

  /** Some levels, from the one of this number on. */
  public record Run(int first, List<LevelScatter> levels) implements Serializable {}

  /** With at most so many blocks. A checkpoint of the loop must be of the same data. */
  public static LevelCovariances read(
      Table table,
      String key,
      List<String> excluded,
      Roles.Missing missing,
      int blocks,
      Advisor advisor,
      Loop loop) {
    Roles roles =
        new Roles(
            Roles.Target.NONE,
            null,
            null,
            null,
            null,
            null,
            null,
            List.of(),
            List.of(),
            excluded,
            List.of(),
            Map.of(),
            Map.of(key, List.of()),
            missing);
    Schema schema = new SchemaFinder(table, roles, advisor).find();
    TrainingData data = Packing.of(table, schema, missing, false, advisor);
    try {
      return of(data, schema.keys().get(0).name(), blocks, loop);
    } catch (RuntimeException failure) {
      data.close();
      throw failure;
    }
  }

  private static LevelCovariances of(TrainingData data, String key, int wanted, Loop loop) {
    int first = data.features().first();
    int n = data.features().count();
    List<String> levels =
        LevelIndex.inOrder(
            data
                .rows()
                .run(
                    Round.<Examples, Texts>list(
                        "list levels",
                        (block, memory) ->
                            block.count() == 0 ? Texts.NONE : block.sides().keys().get(0).levels()))
                .stream()
                .flatMap(own -> IntStream.range(0, own.count()).mapToObj(own::get))
                .collect(Collectors.toSet()));
    Checks.fitsInMemory(
        levels.size() + " graphs of " + n + " variables", COPIES * levels.size() * n * n);
    Texts names = Texts.of(levels);
    int count = Math.min(wanted, levels.size());
    Engine<Run> blocks =
        data.rows()
            .<TreeMap<Integer, LevelScatter>, Run>exchange(
                count,
                (block, memory) -> cut(block, names, count, first, n),
                (pieces, memory) -> assemble(pieces));
    try {
      List<double[]> figures =
          blocks
              .run(
                  Round.<Run, List<double[]>>list(
                      "covariances",
                      (run, memory) ->
                          run.levels.stream()
                              .map(
                                  own ->
                                      Vectors.concat(
                                          Vectors.of(n, j -> variance(own, j)),
                                          new double[] {
                                            own.count(), Arrays.hashCode(own.products().values())
                                          }))
                              .toList()))
              .stream()
              .flatMap(List::stream)
              .toList();
      double[] variances = new double[n];
      for (int k = 0; k < levels.size(); k++) {
        String level =
            data.source() + ": the level " + Names.quote(levels.get(k)) + " of " + Names.quote(key);
        require(
            figures.get(k)[n] > 1,
            "{} has a single row, and so no covariance. Remove it, or merge it with another",
            level);
        for (int j = 0; j < n; j++) {
          require(
              figures.get(k)[j] > 0,
              "{} has only one value in the column {}. Leave that column out with --exclude, or"
                  + " remove the level",
              level,
              Names.quote(data.features().name(j)));
        }
        Vectors.addTo(variances, 1.0 / levels.size(), figures.get(k));
      }
      loop.identify("the covariances' checksum", Arrays.deepHashCode(figures.toArray()));
      return new LevelCovariances(
          blocks,
          key,
          levels,
          data.features().allNames(),
          Vectors.map(variances, Math::sqrt),
          figures.stream().mapToDouble(own -> own[n]).min().orElseThrow(),
          data);
    } catch (RuntimeException failure) {
      blocks.close();
      throw failure;
    }
  }

  private static double variance(LevelScatter level, int j) {
    double variance = level.products().get(j, j) / level.count();
    return Math.sqrt(variance) > CONSTANT * Math.abs(level.means()[j]) ? variance : 0;
  }

  /** No row is shuffled: a block sends the scatter of each of its levels. */
  private static List<@Nullable TreeMap<Integer, LevelScatter>> cut(
      Examples block, Texts names, int blocks, int first, int n) {
    List<@Nullable TreeMap<Integer, LevelScatter>> pieces = new ArrayList<>();
    IntStream.range(0, blocks).forEach(k -> pieces.add(new TreeMap<>()));
    if (block.count() > 0) {
      KeyColumn key = block.sides().keys().get(0);
      int[] numbers = names.find(key.levels());
      int[][] rows = Vectors.group(block.count(), numbers.length, row -> key.codes()[row]);
      for (int own = 0; own < numbers.length; own++) {
        requireNonNull(pieces.get((int) ((long) numbers[own] * blocks / names.count())))
            .put(numbers[own], LevelScatter.of(block.select(rows[own]), first, n));
      }
    }
    return pieces;
  }

  private static Run assemble(List<TreeMap<Integer, LevelScatter>> pieces) {
    TreeMap<Integer, LevelScatter> all = new TreeMap<>();
    pieces.forEach(
        piece -> piece.forEach((level, scatter) -> all.merge(level, scatter, LevelScatter::merge)));
    return new Run(all.firstKey(), List.copyOf(all.values()));
  }

  @Override
  public void close() {
    blocks.close();
    data.close();
  }
}
