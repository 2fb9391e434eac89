package io.proxark;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.apps.files.Views;
import io.proxark.internal.engine.spark.Kept;
import io.proxark.internal.engine.spark.SparkEngine;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.interior.Found;
import io.proxark.internal.io.CheckpointFolder;
import io.proxark.internal.io.Storage;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Checkpoints;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.report.Page;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.internal.solve.Coupling;
import io.proxark.internal.solve.PackProblem;
import io.proxark.internal.solve.PackSolver;
import java.io.Serializable;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Minimize Σ f_i(x_i) over the rows of tables, where each f_i is a program with constraints of its
 * own. The blocks and their solutions stay on the executors. Immutable.
 */
public final class RowProblem {
  private final List<Each> kinds;
  private final int shared;
  private final Coupling.@Nullable Between limits;
  private boolean negated;
  private double @Nullable [] start;
  private @Nullable String checkpoints;
  private Duration interval = Duration.ZERO;

  private RowProblem(List<Each> kinds, int shared, Coupling.@Nullable Between limits) {
    require(!kinds.isEmpty(), "a problem needs at least one kind of block");
    require(shared > 0, "the rows must share at least one constraint or variable");
    this.kinds = List.copyOf(kinds);
    this.shared = shared;
    this.limits = limits;
  }

  private RowProblem with(Consumer<RowProblem> change) {
    RowProblem copy = new RowProblem(kinds, shared, limits);
    copy.negated = negated;
    copy.start = start;
    copy.checkpoints = checkpoints;
    copy.interval = interval;
    change.accept(copy);
    return copy;
  }

  /**
   * {@return the problem with lower ≤ Σ A_i x_i ≤ upper}
   *
   * @param lower may be −∞
   * @param upper may be ∞, or equal to the lower limit
   * @param kinds at least one
   */
  public static RowProblem between(double[] lower, double[] upper, List<Each> kinds) {
    return new RowProblem(kinds, lower.length, new Coupling.Between(lower.clone(), upper.clone()));
  }

  /**
   * {@return the problem in which A_i x_i is the same for all blocks}
   *
   * @param size the length of that vector
   * @param kinds at least one
   */
  public static RowProblem agreeing(int size, List<Each> kinds) {
    return new RowProblem(kinds, size, null);
  }

  /** {@return a copy that reports the objective and the prices of maximizing −Σ f_i} */
  public RowProblem negated() {
    return with(copy -> copy.negated = !negated);
  }

  /**
   * {@return a copy that starts from an earlier solution's prices, or from what its rows agreed on}
   *
   * @param earlier {@link RowResult#multiplier} or {@link RowResult#shared}. Its rows may have been
   *     others
   */
  public RowProblem startingAt(double[] earlier) {
    require(
        earlier.length == shared,
        "the start has {} shared values, but this problem has {}",
        earlier.length,
        shared);
    require(
        Double.isFinite(Vectors.sum(earlier)),
        "the start has no solution to begin from; leave it out");
    return with(copy -> copy.start = earlier.clone());
  }

  /**
   * {@return a copy that saves its progress, and goes on from what it saved}
   *
   * @param folder one that the driver and all executors can reach
   * @param interval the least time between two checkpoints. A solve that meets a limit saves too
   */
  public RowProblem withCheckpoints(String folder, Duration interval) {
    return with(
        copy -> {
          copy.checkpoints = folder;
          copy.interval = interval;
        });
  }

  /**
   * {@return the result} Where there is no optimum, a warning names the row or the limits at fault.
   *
   * @param options how to solve; the methods are interior-ppa, parallel-ppa and gr-ppa
   */
  public RowResult solve(Options options) {
    PackSolver solver = new PackSolver(shared, options);
    List<StructType> schemas = kinds.stream().map(RowPack::schema).toList();
    SparkPlatform platform = new SparkPlatform(kinds.get(0).rows().sparkSession().sparkContext());
    Loop loop = new Loop(options, platform.meter(), true, checkpoints());
    try (SparkEngine<RowPack> engine =
        platform.adopt(
            packs(platform.cores(), solver.method()),
            pack -> pack,
            pack -> pack.pack().fingerprint())) {
      Census census =
          engine.run(Round.<RowPack, Census>of("count the rows", Census::of, Census::plus));
      loop.identify("the method", solver.method());
      loop.identify("the rows' checksum", census.hash);
      loop.identify(
          "the limits' checksum",
          limits == null
              ? 0
              : Arrays.deepHashCode(new double[][] {limits.lower(), limits.upper()}));
      // The methods' y is the price of a minimum with the other sign.
      double sign = limits == null || negated ? 1 : -1;
      Outcome<Optional<Found>> outcome =
          solver.solve(
              new PackProblem<>(
                  engine,
                  (pack, memory) -> pack,
                  shared,
                  limits,
                  start == null ? null : Vectors.times(sign, start),
                  negated ? -1 : 1),
              loop);
      Found.Reader reader = outcome.solution().map(Found::reader).orElse(null);
      Kept<RowPack.Solved> kept = engine.keep((pack, memory) -> pack.solved(reader, memory));
      double[] values =
          outcome
              .solution()
              .map(found -> Vectors.times(sign, found.shared()))
              .orElseGet(() -> Vectors.filled(shared, Double.NaN));
      return new RowResult(
          Page.of(
              Views.rows(census.rows, values, limits == null),
              outcome,
              solver.method(),
              platform.name(),
              platform.meter()),
          IntStream.range(0, kinds.size())
              .mapToObj(k -> solutions(kept, k, schemas.get(k)))
              .toList(),
          limits == null ? new double[0] : values,
          limits == null ? values : new double[0],
          kept);
    }
  }

  private record Census(long rows, long hash) implements Serializable {
    static Census of(RowPack pack, Memory memory) {
      return new Census(
          pack.lengths().length, pack.pack().fingerprint() * (2L * memory.block() + 1));
    }

    Census plus(Census later) {
      return new Census(rows + later.rows, hash + later.hash);
    }
  }

  private @Nullable Checkpoints checkpoints() {
    return checkpoints == null
        ? null
        : new Checkpoints(
            new CheckpointFolder(
                new Storage(
                    kinds.get(0).rows().sparkSession().sparkContext().hadoopConfiguration()),
                checkpoints,
                Map.of()),
            interval,
            note -> {});
  }

  /** A table of few partitions is spread, so that all cores work. */
  private JavaRDD<RowPack> packs(int cores, String method) {
    return IntStream.range(0, kinds.size())
        .mapToObj(
            k -> {
              RowPack.Setting setting =
                  new RowPack.Setting(
                      k,
                      kinds.get(k).kind(),
                      limits == null ? new double[shared] : limits.sizes(),
                      limits == null,
                      method);
              Dataset<Row> rows = kinds.get(k).rows();
              return (rows.javaRDD().getNumPartitions() < cores ? rows.repartition(cores) : rows)
                  .javaRDD()
                  .mapPartitions(setting::packs);
            })
        .reduce(JavaRDD::union)
        .orElseThrow();
  }

  private Dataset<Row> solutions(Kept<RowPack.Solved> kept, int number, StructType schema) {
    JavaRDD<Row> rows =
        kept.rdd().filter(part -> part.number() == number).flatMap(part -> part.rows().iterator());
    return kinds.get(number).rows().sparkSession().createDataFrame(rows, schema);
  }
}
