package io.proxark.internal.apps;

import io.proxark.internal.block.UserBlock;
import io.proxark.internal.function.ElasticNet;
import io.proxark.internal.function.NegativeLogDet;
import io.proxark.internal.function.PsdCone;
import io.proxark.internal.function.SeparableSum;
import io.proxark.internal.function.Transformed;
import io.proxark.internal.function.Values;
import io.proxark.internal.graph.Component;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Embedding;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.solve.BlockSolver;
import io.proxark.internal.solve.Coupling;
import io.proxark.spi.ConvexFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A graph as the block problem X − S + L = 0. A vector has the square matrix of each component, row
 * by row. A latent graph is one component.
 */
record GraphBlocks(List<Component> components, boolean plain) {
  private boolean isLatent() {
    return components.get(0).isLatent();
  }

  private double[] pack(Function<Component, DenseMatrix> matrix) {
    return ModelRun.join(components.stream().map(matrix).map(DenseMatrix::values).toList());
  }

  private static DenseMatrix identity(Component own) {
    return DenseMatrix.zeros(own.order(), own.order()).shifted(1);
  }

  /** From X = S = I, with X cut into about that many blocks. */
  Model.Statement<Graph> cold(int wanted) {
    double[] identity = pack(GraphBlocks::identity);
    // The paper starts from X = I, S = 4I and L = 3I.
    double low = plain && isLatent() ? 3 : 0;
    // At the optimum X⁻¹ = C − λ, and λ holds back as much of C as the penalty lets it.
    double[] multiplier =
        plain || isLatent() ? null : pack(own -> own.snapped(own.covariance(), identity(own)));
    return from(
        identity,
        Vectors.times(1 + low, identity),
        Vectors.times(low, identity),
        multiplier,
        wanted);
  }

  Model.Statement<Graph> from(
      double[] x, double[] sparse, double[] lowRank, double @Nullable [] multiplier, int wanted) {
    int m = x.length;
    double[] weights = pack(Component::weights);
    List<UserBlock> blocks = precisionBlocks(x, wanted);
    int disjoint = blocks.size();
    blocks.add(
        new UserBlock(
            new ElasticNet(new Values(weights), 0), DiagonalMatrix.identity(m, -1), sparse));
    if (isLatent()) {
      blocks.add(
          new UserBlock(
              Transformed.plus(new PsdCone(), new Values(pack(Component::traces)), 0),
              DiagonalMatrix.identity(m, 1),
              lowRank));
    }
    MethodKind method = isLatent() ? MethodKind.PARALLEL_PPA : MethodKind.RELAXED_ADMM;
    double penalty = plain ? 1 : Vectors.clamp(8 * Vectors.sum(weights) / m, 0.08, 1);
    return new Model.Statement<>(
        blocks,
        new Coupling.Between(new double[m], new double[m]),
        new BlockSolver.Advice(
            method, Tuning.ANDERSON, penalty, multiplier, disjoint, true, Map.of()),
        1,
        (solution, y, kkt) -> read(solution, disjoint, y));
  }

  /** At most that many runs of components, with about equal work in each. */
  static List<List<Component>> runs(List<Component> components, int wanted) {
    double work = components.stream().mapToDouble(own -> Math.pow(own.order(), 3)).sum();
    List<List<Component>> runs = new ArrayList<>();
    double done = 0;
    for (int from = 0, to = 1; to <= components.size(); to++) {
      done += Math.pow(components.get(to - 1).order(), 3);
      if (to == components.size()
          || (runs.size() + 1 < wanted && done >= work * (runs.size() + 1) / wanted)) {
        runs.add(List.copyOf(components.subList(from, to)));
        from = to;
      }
    }
    return runs;
  }

  /** The blocks of X: one for each run. */
  private List<UserBlock> precisionBlocks(double[] start, int wanted) {
    double[] c = pack(Component::covariance);
    List<UserBlock> blocks = new ArrayList<>();
    int from = 0;
    for (List<Component> run : runs(components, wanted)) {
      int[] sizes = run.stream().mapToInt(own -> own.order() * own.order()).toArray();
      int to = from + Arrays.stream(sizes).sum();
      ConvexFunction logDets =
          new SeparableSum(Collections.nCopies(sizes.length, new NegativeLogDet()), sizes);
      blocks.add(
          new UserBlock(
              Transformed.plus(logDets, new Values(Arrays.copyOfRange(c, from, to)), 0),
              to - from == c.length
                  ? DiagonalMatrix.identity(c.length, 1)
                  : new Embedding(c.length, from, to - from),
              Arrays.copyOfRange(start, from, to)));
      from = to;
    }
    return blocks;
  }

  /** Between components, λ = C makes X⁻¹ block diagonal, so their objectives and bounds add up. */
  private Candidate<Graph> read(List<double[]> solution, int firstOfS, double[] y) {
    double[] definite = null;
    List<Parts> parts = new ArrayList<>();
    double objective = 0;
    double bound = 0;
    int at = 0;
    for (Component own : components) {
      int n = own.order();
      DenseMatrix sparse = cut(solution.get(firstOfS), at, n);
      DenseMatrix lowRank =
          isLatent() ? cut(solution.get(firstOfS + 1), at, n) : DenseMatrix.zeros(n, n);
      double value = own.objective(sparse.plus(-1, lowRank), sparse, lowRank);
      if (!Double.isFinite(value)) {
        // Far from the optimum the sparse S may not be definite. The dense X̃ + L always is.
        definite = definite == null ? ModelRun.join(solution.subList(0, firstOfS)) : definite;
        DenseMatrix x = cut(definite, at, n);
        sparse = x.plus(1, lowRank);
        value = own.objective(x, sparse, lowRank);
      }
      bound += own.bound(own.snapped(cut(y, at, n), sparse));
      objective += value;
      parts.add(new Parts(sparse, lowRank));
      at += n * n;
    }
    return new Candidate<>(
        new Graph(components, parts), Graph.certificate(objective, bound, Graph.order(components)));
  }

  private static DenseMatrix cut(double[] packed, int at, int order) {
    return DenseMatrix.square(Arrays.copyOfRange(packed, at, at + order * order)).symmetricPart();
  }
}
