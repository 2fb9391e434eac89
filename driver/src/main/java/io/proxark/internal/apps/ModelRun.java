package io.proxark.internal.apps;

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
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.solve.BlockSolution;
import io.proxark.internal.solve.BlockSolver;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Model} in the loop. The cheap KKT residuals decide when the model's own
 * certificate, which needs the solution on the driver, is worth computing; only that one can say
 * "optimal".
 */
public final class ModelRun<T> implements Restated<ModelRun.Reading<T>> {
  /** The solution in the blocks' registers, and in the user's form if it has been read. */
  public record Reading<T>(BlockSolution raw, Certificate kkt, @Nullable Candidate<T> read) {}

  /**
   * A finished run.
   *
   * @param ray the direction of x, or of the multiplier, that proves there is no optimum; else
   *     empty
   */
  public record Solved<T>(Outcome<T> outcome, String method, double[] ray) {}

  /** Below this, a second local block costs more in handing over than it saves. */
  private static final long SMALLEST_SHARED_BYTES = 256 << 10;

  private final Engine<UserBlock> engine;
  private final Model.Statement<T> statement;
  private final BlockSolver solver;
  private final double tolerance;
  private double nextCheck;

  private ModelRun(Engine<UserBlock> engine, Model.Statement<T> statement, Options options) {
    this.engine = engine;
    this.statement = statement;
    this.solver = new BlockSolver(engine, statement.coupling(), options, statement.advice());
    this.tolerance = options.tolerance();
    this.nextCheck = statement.checksFrom() * tolerance;
  }

  /** The default number of blocks. */
  public static int blocksFor(Model<?> model, Platform platform) {
    return platform instanceof LocalPlatform && model.bytes() < SMALLEST_SHARED_BYTES
        ? 1
        : platform.cores();
  }

  public static <T> Solved<T> solve(Model<T> model, Platform platform, int blocks, Loop loop) {
    loop.options().method().ifPresent(MethodKind::named);
    Optional<T> refuted = model.refuted();
    if (refuted.isPresent()) {
      Progress none =
          loop.progress(0, new Certificate(Double.NaN, Double.NaN, Double.NaN, Double.NaN));
      return new Solved<>(
          new Outcome<>(Status.INFEASIBLE, refuted.get(), none, List.of()),
          "inspection",
          new double[0]);
    }
    Model.Statement<T> statement = model.state(loop.options(), blocks);
    try (Engine<UserBlock> engine = platform.load(statement.blocks(), (block, memory) -> block)) {
      ModelRun<T> run = new ModelRun<>(engine, statement, loop.options());
      loop.identify("blocks", engine.blocks());
      Outcome<Reading<T>> outcome = loop.run(run);
      Reading<T> last = outcome.solution();
      Candidate<T> read = last.read() != null ? last.read() : run.read(last.raw(), last.kkt());
      BlockSolution drift = last.raw().ray();
      double[] ray =
          drift == null
              ? new double[0]
              : outcome.status() == Status.INFEASIBLE
                  ? drift.multiplier()
                  : join(drift.collect(engine));
      Progress figures = loop.progress(outcome.last().iteration(), read.certificate());
      return new Solved<>(
          new Outcome<>(outcome.status(), read.solution(), figures, outcome.history()),
          run.solver.method().toString(),
          ray);
    }
  }

  /** The blocks' vectors end to end. */
  static double[] join(List<double[]> x) {
    return x.stream().flatMapToDouble(Arrays::stream).toArray();
  }

  private Candidate<T> read(BlockSolution raw, Certificate kkt) {
    return statement.reader().read(raw.collect(engine), raw.multiplier(), kkt);
  }

  @Override
  public Candidate<Reading<T>> advance(int steps) {
    Candidate<BlockSolution> raw = solver.advance(steps);
    Certificate kkt = raw.certificate();
    if (kkt.verdict() != null || kkt.error() > Math.max(nextCheck, tolerance)) {
      return new Candidate<>(new Reading<>(raw.solution(), kkt, null), kkt);
    }
    Candidate<T> read = read(raw.solution(), kkt);
    // At best the model's error falls with the square of the KKT error.
    nextCheck = kkt.error() * Math.max(0.1, Math.sqrt(tolerance / read.certificate().error()));
    return new Candidate<>(new Reading<>(raw.solution(), kkt, read), read.certificate());
  }

  @Override
  public Iteration<?> inner() {
    return solver;
  }
}
