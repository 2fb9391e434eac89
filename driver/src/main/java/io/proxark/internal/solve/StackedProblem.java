package io.proxark.internal.solve;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.block.Block;
import io.proxark.internal.block.StackedFunction;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.loop.Certifier;
import io.proxark.internal.loop.Formulation;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loop.SplittingRun;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.Method;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Space;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.StackedPart;
import io.proxark.internal.splitting.Vec;
import io.proxark.internal.splitting.Workspace;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Minimize Σ f_i(x_i) subject to Σ ±x_i = 0, where each block of the engine holds a piece of every
 * x_i and of the multiplier.
 *
 * @param signs by function
 * @param penalty multiplies the method's default one
 * @param bytes those of one x_i
 */
public record StackedProblem<B extends Block>(
    Rounds<B> blocks,
    Engine<?> engine,
    List<StackedFunction<B>> functions,
    double[] signs,
    double penalty,
    double bytes) {
  /** The vectors that a run holds in any case, and those that each remembered step adds. */
  private static final int VECTORS = 14;

  private static final int VECTORS_OF_A_STEP = 4;

  /** The share of the executors' heap that vectors may take. */
  private static final double ROOM = 0.6;

  /** The method that the options ask for, or else the usual one. */
  public static MethodKind method(Options options, int parts, MethodKind usual) {
    MethodKind kind = options.method().map(MethodKind::named).orElse(usual);
    require(
        kind.needs() == MethodKind.Needs.SOLVE,
        "{} needs the multiplier on the driver, and here the executors hold it. Use {}",
        kind,
        usual);
    kind.checkFits(parts, "");
    return kind;
  }

  /** The certifier is made for the parts, which are in the order of the functions. */
  public <S> Outcome<S> solve(
      MethodKind kind,
      Tuning tuning,
      Function<List<StackedPart<B>>, Certifier<S>> certifier,
      Loop loop) {
    Options options = loop.options();
    loop.identify("blocks", engine.blocks());
    loop.identify("the method", kind);
    Formulation<S> formulation =
        new Formulation<>() {
          @Override
          public Instance<S> start() {
            engine.reset();
            Workspace workspace = new Workspace(blocks, 0);
            Space space = new Space(workspace, 0, engine.blocks());
            List<StackedPart<B>> parts =
                IntStream.range(0, signs.length)
                    .mapToObj(i -> new StackedPart<>(space, functions.get(i), signs[i]))
                    .toList();
            Splitting problem =
                new Splitting(
                    workspace, List.copyOf(parts), space, 0, Vec.ZERO, parts.size(), null);
            Map<String, double[]> parameters = new HashMap<>(options.parameters());
            if (tuning == Tuning.CONTINUATION && BlockSolver.isLeftOpen(options)) {
              // Relaxation swings under a growing penalty.
              parameters.put("gamma", new double[] {1});
            }
            Method method = kind.create(problem, parameters);
            return new Instance<>(
                problem,
                MethodKind.setsScale(options.parameters()) ? method : method.rebalanced(penalty),
                Iterate.ofImages(problem.each(i -> Vec.ZERO), Vec.ZERO),
                certifier.apply(parts));
          }

          /** Like a step, it passes over vectors as large as the data. */
          @Override
          public boolean certifiesDearly() {
            return true;
          }

          @Override
          public int longestHistory() {
            double heap = (double) engine.platform().heapPerTask() * engine.platform().cores();
            return (int) Math.max(1, (ROOM * heap / bytes - VECTORS) / VECTORS_OF_A_STEP);
          }
        };
    return loop.run(new SplittingRun<>(formulation, tuning, options));
  }
}
