package io.proxark.internal.apps;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.block.StackedFunction;
import io.proxark.internal.check.Checks;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.graph.Component;
import io.proxark.internal.graph.LevelSlice;
import io.proxark.internal.graph.Ties;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.method.Step;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Round;
import io.proxark.internal.solve.StackedProblem;
import io.proxark.internal.splitting.StackedPart;
import io.proxark.internal.splitting.Vec;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One Gaussian graph for each level of a key: the sum of the levels' objectives of {@link
 * GraphModel}, plus the {@link Ties} between them. Variables are scaled to unit variance.
 *
 * @param mu the trace penalty, if there are latent variables
 */
public record JointGraphModel(
    double nu, boolean penalizesDiagonal, double group, double fused, OptionalDouble mu) {
  /** The first penalty, which then adapts. */
  private static final double PENALTY = 0.5;

  public JointGraphModel {
    Checks.nonNegative("--lambda", nu);
    Checks.nonNegative("--group-penalty", group);
    Checks.nonNegative("--fused", fused);
    require(group == 0 || fused == 0, "give either --group-penalty or --fused");
    mu.ifPresent(value -> Checks.positive("--trace-penalty", value));
  }

  /** S and L on the blocks. */
  private record Found(Operand sparse, Operand lowRank) {}

  public ModelRun.Solved<JointGraph> solve(LevelCovariances data, Loop loop) {
    double[] scales = data.scales();
    int n = scales.length;
    require(
        nu + group > 0 || data.fewestRows() > n,
        "a level has no more rows than variables, so with lambda 0 no finite optimum exists. Use a"
            + " lambda above 0");
    List<StackedFunction<LevelSlice>> functions =
        Stream.of(
                StackedFunction.<LevelSlice>own(),
                new Ties(scales, nu, penalizesDiagonal, group, fused),
                LevelSlice.latent())
            .limit(mu.isPresent() ? 3 : 2)
            .toList();
    MethodKind kind =
        StackedProblem.method(
            loop.options(),
            functions.size(),
            mu.isPresent() ? MethodKind.GR_PPA : MethodKind.RELAXED_ADMM);
    loop.identify("the penalties", this);
    double[] traces =
        mu.isPresent()
            ? Vectors.map(scales, scale -> mu.getAsDouble() / (scale * scale))
            : new double[0];
    int order = data.levels().size() * n;
    try (Engine<LevelSlice> blocks =
        data.blocks().map((run, memory) -> slice(run, scales, traces))) {
      Outcome<Found> outcome =
          new StackedProblem<>(
                  blocks,
                  blocks,
                  functions,
                  Arrays.copyOf(new double[] {1, -1, 1}, functions.size()),
                  PENALTY,
                  Double.BYTES / 2.0 * order * n)
              .solve(
                  kind, Tuning.ANDERSON, parts -> step -> assess(parts.get(0), step, order), loop);
      JointGraph graph =
          new JointGraph(
              data.key(),
              data.levels(),
              data.variables(),
              collect(blocks, outcome.solution().sparse),
              mu.isPresent() ? collect(blocks, outcome.solution().lowRank) : List.of());
      return new ModelRun.Solved<>(
          new Outcome<>(outcome.status(), graph, outcome.last(), outcome.history()),
          kind.toString(),
          new double[0]);
    }
  }

  private static LevelSlice slice(LevelCovariances.Run run, double[] scales, double[] traces) {
    int n = scales.length;
    DenseMatrix free = DenseMatrix.zeros(n, n);
    return new LevelSlice(
        run.first(),
        run.levels().stream()
            .map(
                own ->
                    new Component(
                        Columns.all(n).indices(),
                        scales,
                        DenseMatrix.of(
                            n,
                            n,
                            (i, j) ->
                                own.products().get(i, j) / (own.count() * (scales[i] * scales[j]))),
                        free,
                        traces))
            .toList());
  }

  /**
   * The ties allow a multiplier only as a whole. So with latent parts, a round first finds the one
   * factor for all levels.
   */
  private Supplier<Candidate<Found>> assess(StackedPart<LevelSlice> part, Step step, int order) {
    Operand sparse = step.answers().get(1).x().operand();
    Operand slopes = step.answers().get(1).subgradient().operand();
    Operand lowRank = (mu.isPresent() ? step.answers().get(2).x() : Vec.ZERO).operand();
    DoubleFunction<Vec> sums =
        excess ->
            part.ask(
                part.typed(
                    (block, memory) ->
                        block.objectiveAndBound(
                            sparse.evaluate(memory, 0),
                            StackedPart.piece(lowRank, block, memory).whole(),
                            slopes.evaluate(memory, 0),
                            excess)),
                2);
    Vec first =
        mu.isPresent()
            ? part.space()
                .gather(part.typed((block, memory) -> block.excesses(slopes.evaluate(memory, 0))))
            : sums.apply(1);
    return () -> {
      double[] both =
          (mu.isPresent() ? sums.apply(Vectors.maxAbs(first.value(0))) : first).value(2);
      return new Candidate<>(
          new Found(sparse, lowRank), Graph.certificate(both[0], both[1], order));
    };
  }

  private static List<DenseMatrix> collect(Engine<LevelSlice> blocks, Operand matrices) {
    return blocks
        .run(
            Round.<LevelSlice, List<DenseMatrix>>list(
                    "collect the graphs",
                    (block, memory) -> block.unscaled(matrices.evaluate(memory, 0)))
                .with(Round.Access.READ))
        .stream()
        .flatMap(List::stream)
        .toList();
  }
}
