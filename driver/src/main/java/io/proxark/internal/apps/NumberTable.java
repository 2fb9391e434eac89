package io.proxark.internal.apps;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Names;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.io.table.Cursor;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.lowrank.Rows;
import io.proxark.internal.round.Round;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A table of numbers that stays on the executors.
 *
 * @param ids the names of the columns that are only copied
 * @param sample some rows, spread over the whole table
 */
public record NumberTable(
    Engine<Rows> blocks,
    List<String> ids,
    List<String> columns,
    long rows,
    double observed,
    DenseMatrix sample)
    implements AutoCloseable {
  /** Each round sends the driver the square of the columns, which it must decompose. */
  static final int MOST_COLUMNS = 5000;

  /** The cells that tell the data's size. */
  private static final int SAMPLED_CELLS = 100_000;

  private record Census(long rows, double observed, long checksum, double[] sample)
      implements Serializable {
    static Census of(Rows block, int blocks) {
      DenseMatrix cells = block.cells();
      int count = Math.min(cells.rows(), Math.max(1, SAMPLED_CELLS / blocks / cells.columns()));
      int[] chosen =
          IntStream.range(0, count).map(k -> (int) ((long) k * cells.rows() / count)).toArray();
      return new Census(
          cells.rows(),
          (double) Arrays.stream(cells.values()).filter(cell -> !Double.isNaN(cell)).count(),
          block.fingerprint(),
          cells.selectRows(chosen).values());
    }

    Census plus(Census later) {
      return new Census(
          rows + later.rows,
          observed + later.observed,
          31 * checksum + later.checksum,
          Vectors.concat(sample, later.sample));
    }
  }

  /**
   * All columns are numbers, but those that are kept or excluded, and row names. A checkpoint of
   * the loop must be of the same data.
   */
  public static NumberTable read(Table table, List<String> keep, List<String> exclude, Loop loop) {
    List<Table.Column> all = table.columns();
    Set<Integer> excluded =
        exclude.stream()
            .map(name -> table.locate(table.names(), "--exclude", name))
            .collect(Collectors.toSet());
    int[] ids =
        IntStream.concat(
                keep.stream().mapToInt(name -> table.locate(table.names(), "--keep", name)),
                IntStream.range(0, all.size())
                    .filter(c -> all.get(c).kind() == Table.Kind.INDEX && !excluded.contains(c)))
            .distinct()
            .toArray();
    int[] numbers =
        Vectors.where(
            all.size(), c -> !excluded.contains(c) && Arrays.stream(ids).noneMatch(id -> id == c));
    require(numbers.length > 0, "{} has no column of numbers", table.source());
    require(
        numbers.length <= MOST_COLUMNS,
        "{} is too wide: it has {} columns, and a table may have {}. Transpose it, so that its"
            + " longer side is the rows",
        table.source(),
        numbers.length,
        MOST_COLUMNS);
    for (int c : numbers) {
      require(
          all.get(c).kind() == Table.Kind.NUMBER,
          "{}: the column {} does not hold numbers. Name it in --keep if it is an id, or in"
              + " --exclude",
          table.source(),
          Names.quote(all.get(c).name()));
    }
    List<String> names = Arrays.stream(numbers).mapToObj(c -> all.get(c).name()).toList();
    BitSet read = Table.columnsAt(IntStream.concat(Arrays.stream(ids), Arrays.stream(numbers)));
    return table.reading(
        () ->
            counted(
                table.scan(read, (row, memory) -> rows(row, ids, numbers, names)),
                Arrays.stream(ids).mapToObj(c -> all.get(c).name()).toList(),
                names,
                table.source(),
                loop));
  }

  /** The rows of a matrix, in at most so many blocks. */
  static NumberTable of(DenseMatrix matrix, Platform platform, int blocks, Loop loop) {
    int count = Math.min(blocks, matrix.rows());
    List<Rows> runs =
        Arrays.stream(
                Vectors.group(
                    matrix.rows(), count, row -> (int) ((long) row * count / matrix.rows())))
            .map(run -> new Rows(List.of(), matrix.selectRows(run)))
            .toList();
    List<String> names = IntStream.range(0, matrix.columns()).mapToObj(Integer::toString).toList();
    return counted(platform.load(runs, (run, memory) -> run), List.of(), names, "the matrix", loop);
  }

  private static NumberTable counted(
      Engine<Rows> blocks, List<String> ids, List<String> names, String source, Loop loop) {
    try {
      blocks.guard(Rows::fingerprint);
      int tasks = blocks.platform().cores();
      Census census =
          blocks.run(
              Round.<Rows, Census>of(
                  "read and count", (block, memory) -> Census.of(block, tasks), Census::plus));
      require(census.observed > 0, "{} has no observed cell", source);
      loop.identify("the rows' checksum", census.checksum);
      return new NumberTable(
          blocks,
          ids,
          names,
          census.rows,
          census.observed,
          new DenseMatrix(census.sample.length / names.size(), names.size(), census.sample));
    } catch (RuntimeException failure) {
      blocks.close();
      throw failure;
    }
  }

  /** A part of all rows, on the driver. */
  DenseMatrix collect(Round.Task<Rows, Rows> part) {
    List<double[]> runs =
        blocks.run(
            Round.<Rows, double[]>list(
                    "collect a part", (block, memory) -> part.run(block, memory).cells().values())
                .with(Round.Access.READ));
    return new DenseMatrix((int) rows, columns.size(), ModelRun.join(runs));
  }

  private static Rows rows(Cursor row, int[] ids, int[] numbers, List<String> names) {
    List<List<@Nullable String>> texts =
        Arrays.stream(ids).<List<@Nullable String>>mapToObj(id -> new ArrayList<>()).toList();
    DoubleStream.Builder cells = DoubleStream.builder();
    while (row.next()) {
      for (int k = 0; k < ids.length; k++) {
        texts.get(k).add(row.verbatim(ids[k]));
      }
      for (int k = 0; k < numbers.length; k++) {
        cells.add(row.amount(numbers[k], names.get(k)));
      }
    }
    double[] all = cells.build().toArray();
    return new Rows(texts, new DenseMatrix(all.length / numbers.length, numbers.length, all));
  }

  @Override
  public void close() {
    blocks.close();
  }
}
