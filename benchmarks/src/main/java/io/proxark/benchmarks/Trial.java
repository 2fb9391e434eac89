package io.proxark.benchmarks;

import static java.util.Objects.requireNonNull;

import io.proxark.control.Options;
import io.proxark.internal.apps.Model;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.solve.BlockSolution;
import io.proxark.internal.solve.BlockSolver;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Steps a model's solver by hand, so that a paper's own stopping rule can be applied. */
final class Trial<T> {
  private static final int MOST_ITERATIONS = 1000;

  private final Model.Statement<T> statement;
  private final Engine<UserBlock> engine;
  private final BlockSolver solver;
  private List<double[]> x;
  private @Nullable Candidate<BlockSolution> last;

  Trial(Model<T> model, Options options) {
    statement = model.state(options, 1);
    engine = new LocalPlatform().of(statement.blocks());
    solver = new BlockSolver(engine, statement.coupling(), options, statement.advice());
    x =
        statement.blocks().stream()
            .map(
                block ->
                    block.start() == null ? new double[block.operator().columns()] : block.start())
            .toList();
  }

  /** A paper's method, exactly; the parameters alternate names and values. */
  static Options plain(String method, Object... parameters) {
    Options options = Options.defaults().withPlain(true).withMethod(method);
    for (int k = 0; k < parameters.length; k += 2) {
      double[] values =
          parameters[k + 1] instanceof double[] several
              ? several
              : new double[] {((Number) parameters[k + 1]).doubleValue()};
      options = options.withParameter((String) parameters[k], values);
    }
    return options;
  }

  /** The number of steps after which the rule first holds. */
  String until(Predicate<Trial<T>> rule) {
    for (int iteration = 1; iteration <= MOST_ITERATIONS; iteration++) {
      step();
      if (rule.test(this)) {
        return Integer.toString(iteration);
      }
    }
    return "over " + MOST_ITERATIONS;
  }

  void step() {
    last = solver.advance(1);
    x = last.solution().collect(engine);
  }

  /** The predictor, by block. */
  List<double[]> x() {
    return x;
  }

  /** For two blocks: y − ỹ of the second, and λ − λ̃. */
  List<double[]> predictionError() {
    return solver.lastPredictionError(1);
  }

  T solution() {
    Candidate<BlockSolution> latest = requireNonNull(last);
    return statement
        .reader()
        .read(x, latest.solution().multiplier(), latest.certificate())
        .solution();
  }
}
