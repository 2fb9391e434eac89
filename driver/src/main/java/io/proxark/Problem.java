package io.proxark;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.apps.files.Views;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.check.Checks;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.engine.spark.SparkEngine;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.report.Page;
import io.proxark.internal.report.View;
import io.proxark.internal.solve.BlockSolution;
import io.proxark.internal.solve.Coupling;
import io.proxark.internal.solve.SolvedBlocks;
import io.proxark.spi.ConvexFunction;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * Minimize Σ f_i(x_i) subject to a constraint on Σ A_i x_i. Immutable.
 *
 * <pre>{@code
 * Result result =
 *     Problem.minimize(
 *             Block.of(Functions.l1(1), Operators.dense(a)),
 *             Block.of(Functions.squaredL2(10), Operators.identity(b.length, 1)))
 *         .equalTo(b)
 *         .solve();
 * }</pre>
 *
 * <p>The multiplier λ is that of the Lagrangian Σ f_i − λᵀ(Σ A_i x_i − b).
 */
public final class Problem {
  /** Blocks on the driver, or else blocks that executors build. */
  private final List<Block> blocks;

  private final @Nullable JavaRDD<Block> distributed;
  private final Coupling coupling;
  private final double @Nullable [] multiplier;

  private Problem(
      List<Block> blocks,
      @Nullable JavaRDD<Block> distributed,
      Coupling coupling,
      double @Nullable [] multiplier) {
    this.blocks = blocks;
    this.distributed = distributed;
    this.coupling = coupling;
    this.multiplier = multiplier;
  }

  /**
   * {@return an objective that awaits its constraint}
   *
   * @param blocks at least one
   */
  public static Objective minimize(Block... blocks) {
    return minimize(List.of(blocks));
  }

  /**
   * {@return an objective that awaits its constraint}
   *
   * @param blocks at least one
   */
  public static Objective minimize(List<Block> blocks) {
    require(!blocks.isEmpty(), "a problem needs at least one block");
    return new Objective(List.copyOf(blocks), null);
  }

  /**
   * {@return an objective whose blocks, and their solutions, never pass through the driver}
   *
   * @param blocks a deterministic RDD, since Spark recomputes it after a fault
   */
  public static Objective minimize(JavaRDD<Block> blocks) {
    return new Objective(List.of(), blocks);
  }

  /** Σ f_i(x_i), with the A_i. */
  public static final class Objective {
    private final List<Block> blocks;
    private final @Nullable JavaRDD<Block> distributed;

    private Objective(List<Block> blocks, @Nullable JavaRDD<Block> distributed) {
      this.blocks = blocks;
      this.distributed = distributed;
    }

    /**
     * {@return the problem with Σ A_i x_i = b}
     *
     * @param b the right side
     */
    public Problem equalTo(double... b) {
      return between(Checks.finite("b", b), b);
    }

    /**
     * {@return the problem with Σ A_i x_i ≥ b}
     *
     * @param b the right side
     */
    public Problem atLeast(double... b) {
      return between(Checks.finite("b", b), Vectors.filled(b.length, Double.POSITIVE_INFINITY));
    }

    /**
     * {@return the problem with Σ A_i x_i ≤ b}
     *
     * @param b the right side
     */
    public Problem atMost(double... b) {
      return between(Vectors.filled(b.length, Double.NEGATIVE_INFINITY), Checks.finite("b", b));
    }

    /**
     * {@return the problem with lower ≤ Σ A_i x_i ≤ upper}
     *
     * @param lower may be −∞
     * @param upper may be ∞, or equal to the lower limit
     */
    public Problem between(double[] lower, double[] upper) {
      return new Problem(
          blocks, distributed, new Coupling.Between(lower.clone(), upper.clone()), null);
    }

    /**
     * {@return the saddle point min over x, max over y, of Σ f_i(x_i) − yᵀ Σ A_i x_i − g(y)}
     *
     * @param g a convex function of y, which the result reports as the multiplier
     * @param size the length of y
     */
    public Problem saddle(ConvexFunction g, int size) {
      return new Problem(blocks, distributed, new Coupling.Saddle(g, size), null);
    }
  }

  /**
   * {@return a copy that starts from a multiplier; {@link Block#startingAt} does that for x}
   *
   * @param start one entry for each constraint
   */
  public Problem startingAt(double[] start) {
    require(
        start.length == coupling.size(),
        "the multiplier has {} entries, but there are {} constraints",
        start.length,
        coupling.size());
    return new Problem(
        blocks, distributed, coupling, Checks.finite("the multiplier", start.clone()));
  }

  /**
   * {@return a copy that starts from the x and the multiplier of an earlier result}
   *
   * @param earlier of a problem with the same sizes; if its blocks were an RDD, it must have been
   *     partitioned alike, and the result must still be open
   */
  public Problem startingAt(Result earlier) {
    if (distributed != null) {
      JavaRDD<Block> started =
          distributed.zip(earlier.distributedX()).map(pair -> pair._1().startingAt(pair._2()));
      return new Problem(blocks, started, coupling, null).startingAt(earlier.multiplier());
    }
    List<double[]> x = earlier.x();
    require(
        x.size() == blocks.size(),
        "the result has {} blocks, but this problem has {}",
        x.size(),
        blocks.size());
    List<Block> started =
        IntStream.range(0, x.size()).mapToObj(i -> blocks.get(i).startingAt(x.get(i))).toList();
    return new Problem(started, null, coupling, null).startingAt(earlier.multiplier());
  }

  /** {@return the result under the default options} */
  public Result solve() {
    return solve(Options.defaults());
  }

  /**
   * {@return the result, from Spark if the blocks are an RDD and from local threads if not}
   *
   * @param options how to solve
   */
  public Result solve(Options options) {
    if (distributed == null) {
      return solve(new LocalPlatform(), options);
    }
    SparkPlatform platform = new SparkPlatform(distributed.context());
    Loop loop = loop(options, platform);
    try (SparkEngine<UserBlock> engine =
        platform.adopt(distributed, Block::content, UserBlock::fingerprint)) {
      return solve(engine, loop, solution -> Result.kept(engine.keep(solution.point())));
    }
  }

  /**
   * {@return the result, from Spark's executors}
   *
   * @param spark is neither changed nor stopped
   * @param options how to solve
   */
  public Result solve(SparkSession spark, Options options) {
    return distributed != null
        ? solve(options)
        : solve(new SparkPlatform(spark.sparkContext()), options);
  }

  private Result solve(Platform platform, Options options) {
    Loop loop = loop(options, platform);
    try (Engine<UserBlock> engine =
        platform.load(blocks, 2 * platform.cores(), (block, memory) -> block.content())) {
      return solve(engine, loop, solution -> Result.collected(solution.collect(engine)));
    }
  }

  private static Loop loop(Options options, Platform platform) {
    return new Loop(options, platform.meter(), options.listener().isPresent());
  }

  private Result solve(
      Engine<UserBlock> engine, Loop loop, Function<BlockSolution, Result.Points> fetch) {
    SolvedBlocks solved = SolvedBlocks.of(engine, coupling, multiplier, loop);
    Outcome<BlockSolution> outcome = solved.outcome();
    Optional<BlockSolution> average = solved.average();
    Result.Points x = fetch.apply(outcome.solution());
    View view = Views.blocks(engine.blocks(), x.collected(), outcome.solution().multiplier());
    return new Result(
        Page.of(
            view, outcome, solved.method(), engine.platform().name(), engine.platform().meter()),
        x,
        outcome.solution().multiplier(),
        average.map(fetch).orElse(null),
        average.map(BlockSolution::multiplier).orElse(null));
  }
}
