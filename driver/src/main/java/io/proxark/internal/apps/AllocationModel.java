package io.proxark.internal.apps;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Status;
import io.proxark.internal.allocation.Choices;
import io.proxark.internal.allocation.Pairs;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.check.Names;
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
import io.proxark.internal.text.Texts;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Maximizes Σ value·share, where a user's shares add up to at most the user's limit, and an item's,
 * each times its cost, to between its minimum and its capacity. The users stay on the executors.
 */
public final class AllocationModel implements AutoCloseable {
  /**
   * The tables of an allocation.
   *
   * @param values user, item, value and perhaps cost
   * @param capacities item, capacity and perhaps minimum
   * @param users user and limit
   * @param start item and price
   */
  public record Input(
      Table values, Table capacities, @Nullable Table users, @Nullable Table start) {}

  /** A message names this many items. */
  private static final int MOST_NAMES = 10;

  /**
   * Shares within all upper limits, and the prices that certify them.
   *
   * @param shares the task by which a block reads its own, until the model is closed
   * @param used by item, the sum of its shares times their costs
   */
  public record Solution(Round.Task<UserBlock, double[]> shares, double[] prices, double[] used) {}

  private final AllocationInput.Capacities capacities;
  private final double @Nullable [] start;

  /** All engines, the newest first. */
  private final Deque<Engine<?>> engines = new ArrayDeque<>();

  private final Engine<UserBlock> blocks;
  private final long users;
  private final long pairs;

  /** The geometric mean of the values above 0. */
  private final double typical;

  /** By item, what it would take to give every pair a whole share. */
  private final double[] demands;

  private AllocationModel(
      Input input,
      AllocationInput.Capacities capacities,
      OptionalInt count,
      Consumer<String> warnings) {
    Table values = input.values;
    Table limits = input.users;
    this.capacities = capacities;
    start = input.start == null ? null : AllocationInput.prices(input.start, capacities.items());
    Shared<AllocationInput.Capacities> shared = values.platform().share(capacities);
    String source = values.source();
    try {
      Engine<Pairs> rows = opened(values.scan(AllocationInput.pairs(values, shared)));
      int wanted = count.orElseGet(rows::blocks);
      Engine<UserBlock> plain =
          opened(
              rows.<Pairs, UserBlock>exchange(
                  wanted,
                  (block, memory) -> block.cut(wanted),
                  (pieces, memory) ->
                      Pairs.assemble(pieces, shared.value().items(), source)
                          .block(shared.value().limits().length)));
      Engine<UserBlock> arranged =
          limits == null ? plain : limits.reading(() -> limited(plain, limits, wanted, warnings));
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
      engines.stream().skip(1).forEach(Engine::evict);
      blocks = arranged;
      users = (long) census[0];
      pairs = (long) census[1];
      typical = Math.exp(Vectors.ratio(census[3], census[2]));
      demands =
          Arrays.copyOfRange(census, census.length - capacities.limits().length, census.length);
    } catch (RuntimeException e) {
      engines.forEach(Engine::close);
      throw e;
    }
  }

  private <B> Engine<B> opened(Engine<B> engine) {
    engines.push(engine);
    return engine;
  }

  /** Listed users who have no values, and one of them. Their names may be spelt in another way. */
  private record Strangers(long count, String example) implements Serializable {
    static Strangers of(List<String> names) {
      return new Strangers(names.size(), names.isEmpty() ? "" : names.get(0));
    }

    Strangers plus(Strangers later) {
      return new Strangers(count + later.count, count > 0 ? example : later.example);
    }
  }

  private Engine<UserBlock> limited(
      Engine<UserBlock> plain, Table limits, int count, Consumer<String> warnings) {
    String source = limits.source();
    Engine<Pairs> listed = opened(limits.scan(AllocationInput.limits(limits)));
    Round.Task<Pairs, List<@Nullable Pairs>> cut = (block, memory) -> block.cut(count);
    Strangers strangers =
        opened(
                plain.<Pairs, Pairs, Strangers>receive(
                    listed,
                    cut,
                    (block, pieces) -> Strangers.of(Choices.of(block).strangers(pieces))))
            .run(
                Round.<Strangers, Strangers>of(
                    "match the users", (own, memory) -> own, Strangers::plus));
    if (strangers.count > 0) {
      warnings.accept(
          source
              + " lists "
              + View.count(strangers.count, "user")
              + " without values, such as "
              + Names.quote(strangers.example)
              + ". Check the spelling");
    }
    return opened(
        plain.<Pairs, Pairs, UserBlock>receive(
            listed,
            cut,
            (block, pieces) ->
                new UserBlock(Choices.of(block).limitedBy(pieces, source), block.operator())));
  }

  public static AllocationModel read(Input input, OptionalInt blocks, Consumer<String> warnings) {
    AllocationInput.nameUnused(input.values, List.of("user", "item", "value", "cost"), warnings);
    AllocationInput.nameUnused(input.capacities, List.of("item", "capacity", "minimum"), warnings);
    if (input.users != null) {
      AllocationInput.nameUnused(input.users, List.of("user", "limit"), warnings);
    }
    AllocationInput.Capacities limits = AllocationInput.capacities(input.capacities);
    return input.values.reading(() -> new AllocationModel(input, limits, blocks, warnings));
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
    double[] least =
        Vectors.map(
            capacities.minimums(), minimum -> minimum > 0 ? minimum : Double.NEGATIVE_INFINITY);
    ModelRun.Solved<Solution> solved =
        ModelRun.solve(
            blocks,
            new Coupling.Between(least, limits),
            BlockSolver.Advice.of(MethodKind.CPPA, Tuning.HALPERN, typical)
                .startingAt(start == null ? null : Vectors.times(-1, start)),
            Double.POSITIVE_INFINITY,
            (raw, kkt) -> certify(raw),
            loop);
    if (solved.outcome().status() == Status.INFEASIBLE) {
      double[] ray = Vectors.map(solved.ray(), price -> Math.max(0, price));
      loop.options()
          .warnings()
          .accept(
              "the users cannot take all the minimums. Lower those of "
                  + Arrays.stream(Vectors.largest(ray, MOST_NAMES))
                      .mapToObj(i -> Names.quote(items().get(i)))
                      .collect(Collectors.joining(", ")));
    }
    return solved;
  }

  private boolean isPlentiful(int item) {
    return capacities()[item] >= demands[item];
  }

  /**
   * The shares of an item that is over its capacity are scaled down. At prices p, no allocation is
   * then better by more than the users' regret plus Σ p·(limit − used), where a price below 0 is
   * for the minimum. It takes two rounds.
   */
  private Candidate<Solution> certify(BlockSolution raw) {
    double[] limits = capacities();
    int count = limits.length;
    Round.Task<UserBlock, double[]> point = raw.point();
    double[] ones = Vectors.filled(count, 1);
    double[] minimums = capacities.minimums();
    double[] asked =
        blocks.run(
            Round.sum(
                "add up the shares",
                Round.Access.READ,
                count,
                (block, memory) ->
                    block
                        .operator()
                        .apply(Choices.of(block).cut(point.run(block, memory), ones, minimums))));
    double[] factors = Vectors.of(count, i -> asked[i] > limits[i] ? limits[i] / asked[i] : 1);
    double[] used = Vectors.of(count, i -> Math.min(asked[i], limits[i]));
    double[] prices =
        Vectors.of(
            count,
            i ->
                0.0
                    + Vectors.clamp(
                        -raw.multiplier()[i],
                        minimums[i] > 0 ? Double.NEGATIVE_INFINITY : 0,
                        isPlentiful(i) ? 0 : Double.POSITIVE_INFINITY));
    double[] barring =
        Vectors.of(count, i -> limits[i] == 0 ? Double.POSITIVE_INFINITY : prices[i]);
    Round.Task<UserBlock, double[]> shares =
        (block, memory) -> Choices.of(block).cut(point.run(block, memory), factors, minimums);
    double ceiling = Scale.ceiling(new double[] {typical});
    double[] sums =
        blocks.run(
            Round.sum(
                "appraise the shares",
                Round.Access.READ,
                0,
                (block, memory) ->
                    Choices.of(block).appraise(shares.run(block, memory), barring, ceiling)));
    double loss =
        sums[2]
            + Vectors.sumAbs(
                Vectors.of(
                    count, i -> prices[i] * ((prices[i] > 0 ? limits[i] : minimums[i]) - used[i])));
    double shortfall =
        Vectors.maxAbs(
            Vectors.of(count, i -> used[i] < minimums[i] ? 1 - used[i] / minimums[i] : 0));
    return new Candidate<>(
        new Solution(shares, prices, used),
        new Certificate(0 - sums[0], Vectors.ratio(loss, sums[1]), shortfall, 0));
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
    engines.forEach(Engine::close);
  }
}
