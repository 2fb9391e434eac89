package io.proxark.internal.apps;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.allocation.Choices;
import io.proxark.internal.allocation.Pairs;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.data.Texts;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Scale;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.report.Figure;
import io.proxark.internal.report.View;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import io.proxark.internal.solve.BlockSolution;
import io.proxark.internal.solve.BlockSolver;
import io.proxark.internal.solve.Coupling;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Consumer;

/**
 * Maximizes Σ value·share, where a user's shares add up to at most 1 and an item's, each times its
 * cost, to at most its capacity. The users stay on the executors.
 */
public final class AllocationModel implements AutoCloseable {
  /**
   * Feasible shares, and the prices that certify them.
   *
   * @param shares the task by which a block reads its own, until the model is closed
   * @param used by item, the sum of its shares times their costs
   */
  public record Solution(Round.Task<UserBlock, double[]> shares, double[] prices, double[] used) {}

  private final AllocationInput.Capacities capacities;
  private final Engine<Pairs> rows;
  private final Engine<UserBlock> blocks;
  private final long users;
  private final long pairs;

  /** The geometric mean of the values above 0. */
  private final double typical;

  /** By item, what it would take to give every pair a whole share. */
  private final double[] demands;

  private AllocationModel(Table values, AllocationInput.Capacities capacities, OptionalInt count) {
    this.capacities = capacities;
    Shared<AllocationInput.Capacities> shared = values.platform().share(capacities);
    String source = values.source();
    rows = values.scan(AllocationInput.pairs(values, shared));
    Engine<UserBlock> arranged = null;
    try {
      int wanted = count.orElseGet(rows::blocks);
      arranged =
          rows.<Pairs, UserBlock>exchange(
              wanted,
              (block, memory) -> block.cut(wanted),
              (pieces, memory) ->
                  Pairs.assemble(pieces, shared.value().items(), source)
                      .block(shared.value().limits().length));
      arranged.guard(UserBlock::fingerprint);
      double[] census =
          arranged.run(
              Round.sum(
                  "arrange by user",
                  Round.Access.NONE,
                  capacities.limits().length,
                  (block, memory) ->
                      Vectors.concat(
                          Choices.of(block).census(),
                          block.operator().apply(Vectors.filled(block.operator().columns(), 1)))));
      require(census[0] > 0, "{} has no rows", source);
      rows.evict();
      blocks = arranged;
      users = (long) census[0];
      pairs = (long) census[1];
      typical = Math.exp(Vectors.ratio(census[3], census[2]));
      demands =
          Arrays.copyOfRange(census, census.length - capacities.limits().length, census.length);
    } catch (RuntimeException e) {
      if (arranged != null) {
        arranged.close();
      }
      rows.close();
      throw e;
    }
  }

  /** The tables have the columns user, item, value and perhaps cost; and item and capacity. */
  public static AllocationModel read(
      Table values, Table capacities, OptionalInt blocks, Consumer<String> warnings) {
    AllocationInput.nameUnused(values, List.of("user", "item", "value", "cost"), warnings);
    AllocationInput.nameUnused(capacities, List.of("item", "capacity"), warnings);
    AllocationInput.Capacities limits = AllocationInput.capacities(capacities);
    return values.reading(() -> new AllocationModel(values, limits, blocks));
  }

  public Engine<UserBlock> blocks() {
    return blocks;
  }

  public Texts items() {
    return capacities.items();
  }

  public double[] capacities() {
    return capacities.limits();
  }

  public ModelRun.Solved<Solution> solve(Loop loop) {
    // A vast capacity stands for none, and must not set the scale.
    double[] limits =
        Vectors.of(
            demands.length, i -> isPlentiful(i) ? Double.POSITIVE_INFINITY : capacities()[i]);
    return ModelRun.solve(
        blocks,
        new Coupling.Between(Vectors.filled(limits.length, Double.NEGATIVE_INFINITY), limits),
        BlockSolver.Advice.of(MethodKind.CPPA, Tuning.HALPERN, typical),
        Double.POSITIVE_INFINITY,
        (raw, kkt) -> certify(raw),
        loop);
  }

  private boolean isPlentiful(int item) {
    return capacities()[item] >= demands[item];
  }

  /**
   * The shares of an item that is over its capacity are scaled down. At prices p ≥ 0, no allocation
   * is then better by more than the users' regret plus Σ p·(capacity − used). It takes two rounds.
   */
  private Candidate<Solution> certify(BlockSolution raw) {
    double[] limits = capacities();
    int count = limits.length;
    Round.Task<UserBlock, double[]> point = raw.point();
    double[] ones = Vectors.filled(count, 1);
    double[] asked =
        blocks.run(
            Round.sum(
                "add up the shares",
                Round.Access.READ,
                count,
                (block, memory) ->
                    block.operator().apply(Choices.of(block).cut(point.run(block, memory), ones))));
    double[] factors = Vectors.of(count, i -> asked[i] > limits[i] ? limits[i] / asked[i] : 1);
    double[] used = Vectors.of(count, i -> Math.min(asked[i], limits[i]));
    double[] prices =
        Vectors.of(count, i -> isPlentiful(i) ? 0 : Math.max(0, -raw.multiplier()[i]));
    double[] barring =
        Vectors.of(count, i -> limits[i] == 0 ? Double.POSITIVE_INFINITY : prices[i]);
    Round.Task<UserBlock, double[]> shares =
        (block, memory) -> Choices.of(block).cut(point.run(block, memory), factors);
    double ceiling = Scale.ceiling(new double[] {typical});
    double[] sums =
        blocks.run(
            Round.sum(
                "appraise the shares",
                Round.Access.READ,
                0,
                (block, memory) ->
                    Choices.of(block).appraise(shares.run(block, memory), barring, ceiling)));
    double loss = sums[2] + Vectors.dot(prices, Vectors.minus(limits, used));
    return new Candidate<>(
        new Solution(shares, prices, used),
        new Certificate(0 - sums[0], Vectors.ratio(loss, sums[1]), 0, 0));
  }

  public String describe() {
    return View.count(users, "user")
        + ", "
        + View.count(items().count(), "item")
        + " and "
        + View.count(pairs, "pair");
  }

  public View view(Solution solution) {
    return View.of(
        "An allocation with " + describe() + ".",
        Figure.bars("Highest prices", solution.prices(), items()::get),
        Figure.bars("Most used items", solution.used(), items()::get));
  }

  @Override
  public void close() {
    blocks.close();
    rows.close();
  }
}
