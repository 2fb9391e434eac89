package io.proxark.internal.model;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.data.LevelShares;
import io.proxark.internal.data.Moments;
import io.proxark.internal.data.RowHashes;
import io.proxark.internal.data.Summary;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.keys.Arrangement;
import io.proxark.internal.keys.Layout;
import io.proxark.internal.keys.Pruning;
import io.proxark.internal.keys.SparseSchur;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Family;
import io.proxark.internal.round.Round;
import io.proxark.internal.survival.Timeline;
import io.proxark.internal.terms.Key;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Blocks of rows with their summary. It owns the engines that hold them, and closes them all. */
public final class TrainingData implements AutoCloseable {
  /** A mean this many deviations from zero costs a Hessian three digits, unless it is taken out. */
  private static final double LARGE_MEAN = 30;

  /** The number of columns is not known before the data is read, so it is taken to be large. */
  static final long ASSUMED_SUMMARY_SIZE = 500_000;

  private final Deque<Engine<?>> engines = new ArrayDeque<>();
  private final String source;
  private Engine<Examples> rows;
  private Summary summary;
  private final Features features;
  private double[] shifts;
  private @Nullable Keying keying;

  /**
   * Takes the engine over, and summarizes it in one round, which also builds its blocks.
   *
   * @param source names the data in messages
   */
  public TrainingData(Engine<Examples> engine, String source, Function<Summary, Features> naming) {
    this(engine, source, naming, false, 0);
  }

  /**
   * With {@code settles}, the rows are first shuffled into blocks and an order that depend on their
   * contents alone.
   *
   * @param scatterBelow with fewer features than so many, the summary may have a scatter
   */
  public TrainingData(
      Engine<Examples> engine,
      String source,
      Function<Summary, Features> naming,
      boolean settles,
      int scatterBelow) {
    this.source = source;
    this.rows = own(engine);
    try {
      if (settles) {
        int count = engine.blocks();
        rows =
            own(
                engine.<Examples, Examples>exchange(
                    count,
                    (block, memory) -> RowHashes.deal(block, count),
                    (pieces, memory) -> RowHashes.sort(pieces)));
      }
      rows.guard(RowHashes::fingerprint);
      summary = summarize(rows, "read and summarize", scatterBelow);
      if (settles) {
        engine.evict();
      }
      features = naming.apply(summary);
      shifts = new double[summary.columns()];
      check();
    } catch (Exception | Error e) {
      close();
      throw e;
    }
  }

  private static Summary summarize(Engine<Examples> rows, String round, int scatterBelow) {
    return rows.run(
        new Round<>(
            round,
            Round.Access.NONE,
            ASSUMED_SUMMARY_SIZE,
            (block, memory) -> Summary.of(block, scatterBelow),
            Summary::merge));
  }

  /** Gives the rows that have no level of a factor the shares of its levels among the others. */
  public void fillLevels() {
    LevelShares shares = LevelShares.of(features.factors(), summary);
    if (!shares.factors().isEmpty()) {
      revise("fill in levels", (block, memory) -> shares.fill(block));
    }
  }

  /** Changes each block's labels or weights, and summarizes them again. */
  public void revise(String round, Round.Task<Examples, Examples> change) {
    Engine<Examples> old = rows;
    rows = own(old.map(change));
    summary = summarize(rows, round, 0);
    old.evict();
  }

  /** Has each row keep its fold, wherever it is moved. */
  public void mark(Fold fold) {
    replaceRows(rows.map((block, memory) -> fold.marked(block, memory.block())), true);
  }

  /** Has the classes from 0 to count − 1 fitted, whether they have rows or not. */
  public void expectClasses(int count) {
    summary = summary.withClasses(count);
  }

  private void check() {
    require(summary.rows() > 0, "{} has no rows", source);
    require(
        summary.weight() > 0, "{}: every weight is zero; at least one must be positive", source);
    for (int j = features.first(); j < summary.columns(); j++) {
      if (!Double.isFinite(summary.features().means()[j] + summary.features().squares()[j])) {
        throw Checks.invalid(
            "{}: feature '{}' has values that are missing, infinite or too large to square. Remove"
                + " or replace them",
            source,
            features.name(j - features.first()));
      }
    }
  }

  public <B> Engine<B> own(Engine<B> engine) {
    engines.push(engine);
    return engine;
  }

  private void replaceRows(Engine<Examples> next, boolean sameBlocks) {
    Engine<Examples> old = rows;
    rows = own(next);
    if (sameBlocks) {
      rows.run(Round.<Examples>command("repack", Round.Access.NONE, (block, memory) -> {}));
    }
    old.evict();
  }

  /** Brings the blocks to this JVM, for a problem too small to pay for Spark's rounds. */
  public void moveToDriver() {
    List<Examples> blocks =
        rows.run(Round.list("collect a small problem", (block, memory) -> block));
    replaceRows(new LocalPlatform(rows.platform().meter()).of(blocks), false);
  }

  /** Keeps the blocks as they are, in at most so many tasks. */
  public void gather(int tasks) {
    if (tasks < rows.tasks()) {
      replaceRows(rows.gathered(tasks), true);
    }
  }

  /** Cuts the rows into that many equal blocks, in their order. */
  public void repartition(int count) {
    if (count == rows.blocks()) {
      return;
    }
    List<Integer> sizes = rows.run(Round.list("count rows", (block, memory) -> block.count()));
    long[] firstRows = new long[sizes.size()];
    Arrays.setAll(firstRows, k -> k == 0 ? 0 : firstRows[k - 1] + sizes.get(k - 1));
    long total = summary.rows();
    replaceRows(
        rows.<Examples, Examples>exchange(
            count,
            (block, memory) -> {
              List<@Nullable Examples> pieces = new ArrayList<>();
              for (int k = 0; k < count; k++) {
                long from = Math.max(0, total * k / count - firstRows[memory.block()]);
                long to =
                    Math.min(block.count(), total * (k + 1) / count - firstRows[memory.block()]);
                pieces.add(
                    from < to
                        ? block.select(IntStream.range((int) from, (int) to).toArray())
                        : null);
              }
              return pieces;
            },
            (pieces, memory) -> Examples.concat(pieces)),
        true);
  }

  /** Brings the rows of each level together; see {@link Keying#arrange}. */
  public void arrangeByKey(List<Key> keys, double[] strengths, boolean restricted, int blocks) {
    keying = Keying.arrange(this, keys, strengths, restricted, blocks);
  }

  /** Gives the weight 0 to the rows whose absorbed levels tell nothing; see {@link Pruning}. */
  public void prune(Family loss) {
    Keying known = requireNonNull(keying);
    Pruning.Left left = Pruning.run(rows, known.layout(), loss, loss.response(summary, true));
    require(
        left.rows() > 0,
        "{}: each level of the absorbed effects has one row, or labels that no finite effect fits."
            + " Nothing is left to fit",
        source);
    keying = known.pruned(left, summary.counted());
    if (left.rows() < summary.counted()) {
      Pruning pruning = left.pruning();
      revise("drop idle rows", (block, memory) -> block.withWeights(pruning.weights(block)));
    }
  }

  /** Returns the number of levels that the blocks own, and that of the links between the others. */
  double[] arrange(Arrangement arrangement) {
    Engine<Examples> old = rows;
    rows =
        own(
            old.<Examples, Examples>exchange(
                arrangement.blocks(),
                (block, memory) -> arrangement.cut(block),
                (pieces, memory) -> arrangement.assemble(pieces)));
    Layout layout = arrangement.layout();
    double[] levels =
        rows.run(
            Round.sum(
                "arrange by key",
                Round.Access.NONE,
                0,
                (block, memory) ->
                    new double[] {
                      block.sides().keys().get(0).levels().count(), SparseSchur.count(block, layout)
                    }));
    old.evict();
    return levels;
  }

  /** Sorts the rows, which have events and strata, into that many blocks. */
  public void arrangeByTime(int blocks) {
    long count = summary.rows();
    double earliest = summary.labels().least();
    List<Timeline.Place> sample =
        rows
            .run(
                Round.list(
                    "sample times",
                    (block, memory) -> Timeline.sample(block, count, blocks, earliest)))
            .stream()
            .flatMap(List::stream)
            .toList();
    Timeline timeline = Timeline.of(sample, blocks, summary);
    replaceRows(
        rows.<Examples, Examples>exchange(
            blocks,
            (block, memory) -> timeline.cut(timeline.withEntries(block, memory.block())),
            (pieces, memory) -> timeline.assemble(pieces)),
        true);
  }

  /** Null unless the rows are arranged by a key. */
  public @Nullable Keying keying() {
    return keying;
  }

  /** Centres, in the data itself, the rare columns whose mean dwarfs their spread. */
  void shiftLargeMeans() {
    Moments moments = summary.features();
    int[] large =
        Vectors.where(
            summary.columns(),
            j ->
                moments.squares()[j] > 0
                    && Math.abs(moments.means()[j] - shifts[j])
                        > LARGE_MEAN * moments.deviation(j));
    if (large.length > 0) {
      double[] amounts = Vectors.select(moments.means(), large);
      shifts = Vectors.with(shifts, large, amounts);
      replaceRows(rows.map((block, memory) -> block.shifted(large, amounts)), true);
    }
  }

  public Engine<Examples> rows() {
    return rows;
  }

  public Summary summary() {
    return summary;
  }

  public Features features() {
    return features;
  }

  public String source() {
    return source;
  }

  /** What has been taken off a column. */
  double shift(int column) {
    return shifts[column];
  }

  @Override
  public void close() {
    while (!engines.isEmpty()) {
      engines.pop().close();
    }
  }
}
