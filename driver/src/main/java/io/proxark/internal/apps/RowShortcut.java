package io.proxark.internal.apps;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.graph.Component;
import io.proxark.internal.graph.ComponentBlock;
import io.proxark.internal.graph.ComponentBlock.Figures;
import io.proxark.internal.graph.ComponentBlock.State;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The ascent on rows, for a graph without latent variables. The blocks hold whole components, and a
 * round sweeps them all. It needs no eigendecomposition, and its work shrinks with the edges.
 */
final class RowShortcut implements Shortcut<Graph> {
  /** An iteration of the splitting takes as long as this many times n³ multiplications in rows. */
  private static final double ITERATION_COST = 5;

  /** Components rest once their gap is this share of what the tolerance allows them. */
  private static final double SETTLED = 0.5;

  private final List<Component> components;
  private final List<List<Component>> runs;
  private final Supplier<Model.Statement<Graph>> splitting;
  private final double tolerance;
  private final boolean mayHandOver;
  private final Engine<ComponentBlock> engine;
  private double enough;
  private double work;

  /** The flag says whether the splitting would fit in memory. */
  RowShortcut(
      List<Component> components,
      Platform platform,
      int wanted,
      double tolerance,
      Supplier<Model.Statement<Graph>> splitting,
      boolean mayHandOver) {
    this.mayHandOver = mayHandOver;
    this.components = components;
    this.runs = GraphBlocks.runs(components, wanted);
    this.splitting = splitting;
    this.tolerance = tolerance;
    this.engine = platform.load(runs, (run, memory) -> new ComponentBlock(run));
  }

  @Override
  public String method() {
    return "row-ascent";
  }

  @Override
  public Candidate<Supplier<Graph>> step() {
    double rest = enough;
    Figures figures =
        engine.run(
            new Round<>(
                "sweep the rows",
                Round.Access.WRITE,
                0,
                (block, memory) ->
                    block.sweep(memory, rest, ShortcutRun.FIRST_WORK * ITERATION_COST),
                Figures::plus));
    int order = Graph.order(components);
    enough = SETTLED * tolerance * Graph.size(figures.objective(), order) / order;
    work += figures.work();
    Certificate certificate = Graph.certificate(figures.objective(), figures.bound(), order);
    return new Candidate<>(this::graph, certificate);
  }

  @Override
  public double work() {
    double cubes = components.stream().mapToDouble(own -> Math.pow(own.order(), 3)).sum();
    return mayHandOver || Double.isInfinite(work) ? work / (ITERATION_COST * cubes) : 0;
  }

  private Graph graph() {
    List<DenseMatrix> precisions =
        gather((block, memory) -> block.states(memory).stream().map(State::precision).toList());
    return new Graph(
        components,
        precisions.stream().map(x -> new Parts(x, DenseMatrix.zeros(x.rows(), x.rows()))).toList());
  }

  private <T> List<T> gather(Round.Task<ComponentBlock, List<T>> task) {
    return engine.run(Round.list("collect the graph", task).with(Round.Access.READ)).stream()
        .flatMap(List::stream)
        .toList();
  }

  /** From where rows are slow, the splitting takes more iterations than from its own start. */
  @Override
  public Model.Statement<Graph> rest() {
    return splitting.get();
  }

  @Override
  public int blocks() {
    return runs.size() + 1;
  }

  @Override
  public double[] point() {
    return ModelRun.join(gather(ComponentBlock::states).stream().map(State::packed).toList());
  }

  @Override
  public void moveTo(double[] point) {
    double[][][] states = new double[runs.size()][][];
    for (int block = 0, at = 0; block < states.length; block++) {
      states[block] = new double[runs.get(block).size()][];
      for (int k = 0; k < states[block].length; k++) {
        int from = at;
        at += State.length(runs.get(block).get(k));
        states[block][k] = Arrays.copyOfRange(point, from, at);
      }
    }
    Shared<double[][][]> sent = engine.share(states);
    engine.run(
        Round.command(
            "restore the rows",
            Round.Access.WRITE,
            (block, memory) -> {
              double[][] own = sent.value()[memory.block()];
              IntStream.range(0, own.length).forEach(k -> memory.put(k, own[k]));
            }));
  }

  @Override
  public void restart() {
    engine.reset();
  }

  @Override
  public void close() {
    engine.close();
  }
}
