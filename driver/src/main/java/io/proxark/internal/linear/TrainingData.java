package io.proxark.internal.linear;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Moments;
import io.proxark.internal.data.Summary;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Blocks of rows with their summary. It owns the engines that hold them, and closes them all. */
public final class TrainingData implements AutoCloseable {
  /** A mean this many deviations from zero costs digits unless it is taken out of the data. */
  private static final double LARGE_MEAN = 1e3;

  /** The number of columns is not known before the data is read, so it is taken to be large. */
  private static final long ASSUMED_SUMMARY_SIZE = 500_000;

  private final Deque<Engine<?>> engines = new ArrayDeque<>();
  private final String source;
  private Engine<Examples> rows;
  private final Summary summary;
  private final Features features;
  private double[] shifts;

  /**
   * Takes the engine over, and summarizes it in one round, which also builds its blocks.
   *
   * @param source names the data in messages
   */
  public TrainingData(Engine<Examples> engine, String source, Function<Summary, Features> naming) {
    this.source = source;
    this.rows = own(engine);
    try {
      summary =
          engine.run(
              new Round<>(
                  "read and summarize",
                  Round.Access.NONE,
                  ASSUMED_SUMMARY_SIZE,
                  (block, memory) -> Summary.of(block),
                  Summary::merge));
      features = naming.apply(summary);
      shifts = new double[summary.columns()];
      check();
    } catch (Exception | Error e) {
      close();
      throw e;
    }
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

  <B> Engine<B> own(Engine<B> engine) {
    engines.push(engine);
    return engine;
  }

  private void replaceRows(Engine<Examples> next, boolean sameBlocks) {
    Engine<Examples> old = rows;
    rows = own(next);
    if (sameBlocks) {
      rows.run(
          Round.<Examples>sum("repack", Round.Access.NONE, 0, (block, memory) -> Program.NOTHING));
    }
    old.evict();
  }

  /** Brings the blocks to this JVM, for a problem too small to pay for Spark's rounds. */
  public void moveToDriver() {
    List<Examples> blocks =
        rows.run(Round.list("collect a small problem", (block, memory) -> block));
    replaceRows(new LocalPlatform(rows.platform().meter()).of(blocks), false);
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
                pieces.add(from < to ? block.slice((int) from, (int) to) : null);
              }
              return pieces;
            },
            (pieces, memory) -> Examples.concat(pieces)),
        true);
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
