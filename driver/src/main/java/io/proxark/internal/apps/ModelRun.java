package io.proxark.internal.apps;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Iteration;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loop.Restated;
import io.proxark.internal.solve.BlockSolution;
import io.proxark.internal.solve.BlockSolver;
import io.proxark.internal.solve.Coupling;
import io.proxark.internal.solve.InteriorRun;
import io.proxark.internal.solve.SolvedBlocks;
import java.nio.DoubleBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Model} in the loop. The cheap KKT residuals decide when the model's own
 * certificate, which costs rounds or needs the solution on the driver, is worth computing; only
 * that one can say "optimal".
 */
public final class ModelRun<T> implements Restated<ModelRun.Reading<T>>, AutoCloseable {
  /** The solution in the user's form, read when it is needed; and the drift, if that is a proof. */
  public record Reading<T>(@Nullable BlockSolution ray, Supplier<Candidate<T>> read) {
    static <T> Reading<T> of(Candidate<T> read) {
      return new Reading<>(null, () -> read);
    }
  }

  /**
   * A finished run.
   *
   * @param ray the direction of x, or of the multiplier, that proves there is no optimum; else
   *     empty
   */
  public record Solved<T>(Outcome<T> outcome, String method, double[] ray) {}

  /** Below this, a second local block costs more in handing over than it saves. */
  private static final long SMALLEST_SHARED_BYTES = 256 << 10;

  /** The KKT error is erratic, so a check is also due once the run is this much longer. */
  private static final double LONGEST_WAIT = 1.2;

  private final Engine<UserBlock> engine;
  private final BlockSolver solver;
  private final BiFunction<BlockSolution, Certificate, Candidate<T>> reader;
  private final boolean checksAll;
  private final double tolerance;
  private double nextCheck;
  private int taken;
  private double dueAfter = Double.POSITIVE_INFINITY;

  private ModelRun(
      Engine<UserBlock> engine,
      Coupling coupling,
      BlockSolver.Advice advice,
      double checksFrom,
      BiFunction<BlockSolution, Certificate, Candidate<T>> reader,
      Options options) {
    this.engine = engine;
    this.solver = new BlockSolver(engine, coupling, options, advice);
    this.reader = reader;
    this.checksAll = advice.certifiesItself();
    this.tolerance = options.tolerance();
    this.nextCheck = checksFrom * tolerance;
  }

  /** Loads the blocks, which stay until the run is closed. */
  static <T> ModelRun<T> of(Model.Statement<T> statement, Platform platform, Options options) {
    Engine<UserBlock> engine = platform.load(statement.blocks(), (block, memory) -> block);
    try {
      return new ModelRun<>(
          engine,
          statement.coupling(),
          statement.advice(),
          statement.checksFrom(),
          (raw, kkt) -> statement.reader().read(raw.collect(engine), raw.multiplier(), kkt),
          options);
    } catch (RuntimeException failure) {
      engine.close();
      throw failure;
    }
  }

  /** The default number of blocks. */
  public static int blocksFor(Model<?> model, Platform platform) {
    return platform instanceof LocalPlatform && model.bytes() < SMALLEST_SHARED_BYTES
        ? 1
        : platform.cores();
  }

  public static <T> Solved<T> solve(Model<T> model, Platform platform, int blocks, Loop loop) {
    SolvedBlocks.checkMethod(loop.options());
    Optional<T> refuted = model.refuted();
    if (refuted.isPresent()) {
      Progress none =
          loop.progress(0, new Certificate(Double.NaN, Double.NaN, Double.NaN, Double.NaN));
      return new Solved<>(
          new Outcome<>(Status.INFEASIBLE, refuted.get(), none, List.of()),
          "inspection",
          new double[0]);
    }
    Optional<Solved<T>> stacked = model.solveStacked(platform, blocks, loop);
    if (stacked.isPresent()) {
      return stacked.get();
    }
    boolean interior = loop.options().method().equals(Optional.of(InteriorRun.NAME));
    Options options = interior ? loop.options().withMethod("auto") : loop.options();
    Optional<Shortcut<T>> shortcut =
        BlockSolver.isLeftOpen(options)
            ? model.shortcut(options, platform, blocks)
            : Optional.empty();
    require(
        !interior || shortcut.filter(own -> own.method().equals(InteriorRun.NAME)).isPresent(),
        "{} takes no parameters, and of the applications only a linear program with a sparse"
            + " factor. Leave the method open",
        InteriorRun.NAME);
    if (shortcut.isPresent()) {
      return new ShortcutRun<>(shortcut.get()).solve(rest -> of(rest, platform, options), loop);
    }
    Model.Statement<T> statement = model.state(options, blocks);
    loop.identify("blocks", statement.blocks().size());
    try (ModelRun<T> run = of(statement, platform, options)) {
      return run.finish(loop.run(run), loop);
    }
  }

  /** For blocks that are in place. The reader gets the raw solution and its KKT certificate. */
  static <T> Solved<T> solve(
      Engine<UserBlock> engine,
      Coupling coupling,
      BlockSolver.Advice advice,
      double checksFrom,
      BiFunction<BlockSolution, Certificate, Candidate<T>> reader,
      Loop loop) {
    ModelRun<T> run = new ModelRun<>(engine, coupling, advice, checksFrom, reader, loop.options());
    loop.identify("blocks", engine.blocks());
    return run.finish(loop.run(run), loop);
  }

  Solved<T> finish(Outcome<Reading<T>> outcome, Loop loop) {
    BlockSolution drift = outcome.solution().ray();
    double[] ray =
        drift == null
            ? new double[0]
            : outcome.status() == Status.INFEASIBLE
                ? drift.multiplier()
                : join(drift.collect(engine));
    return solved(outcome, solver.method().toString(), ray, loop);
  }

  static <T> Solved<T> solved(Outcome<Reading<T>> outcome, String method, double[] ray, Loop loop) {
    Candidate<T> read = outcome.solution().read().get();
    Progress figures = loop.progress(outcome.last().iteration(), read.certificate());
    return new Solved<>(
        new Outcome<>(outcome.status(), read.solution(), figures, outcome.history()), method, ray);
  }

  /** The blocks' vectors end to end. */
  static double[] join(List<double[]> x) {
    DoubleBuffer joined = DoubleBuffer.allocate(x.stream().mapToInt(piece -> piece.length).sum());
    x.forEach(joined::put);
    return joined.array();
  }

  @Override
  public Candidate<Reading<T>> advance(int steps) {
    Candidate<BlockSolution> raw = solver.advance(steps);
    Certificate kkt = raw.certificate();
    taken += steps;
    boolean due = checksAll || taken > dueAfter || kkt.error() <= Math.max(nextCheck, tolerance);
    if (kkt.verdict() != null || !due) {
      return new Candidate<>(
          new Reading<>(raw.solution().ray(), () -> reader.apply(raw.solution(), kkt)), kkt);
    }
    Candidate<T> read = reader.apply(raw.solution(), kkt);
    // At best the model's error falls with the square of the KKT error.
    nextCheck = kkt.error() * Math.max(0.1, Math.sqrt(tolerance / read.certificate().error()));
    dueAfter = LONGEST_WAIT * taken;
    return new Candidate<>(Reading.of(read), read.certificate());
  }

  @Override
  public void close() {
    engine.close();
  }

  @Override
  public Iteration<?> inner() {
    return solver;
  }
}
