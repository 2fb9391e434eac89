package io.proxark.internal.graph;

import io.proxark.internal.block.Answer;
import io.proxark.internal.block.Block;
import io.proxark.internal.block.StackedFunction;
import io.proxark.internal.block.Subproblem;
import io.proxark.internal.function.NegativeLogDet;
import io.proxark.internal.function.PsdCone;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Program;
import io.proxark.spi.LinearOperator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Some levels of a joint graph, as the block X of X − S + L = 0 whose function is Σ ⟨X_k, C_k⟩ −
 * log det X_k. Its vectors are {@link Triangles}.
 *
 * @param first the number of its first level
 * @param levels without their weights, which belong to the {@link Ties}
 */
public record LevelSlice(int first, List<Component> levels) implements Block {
  Triangles triangles() {
    return new Triangles(levels.get(0).order());
  }

  @Override
  public LinearOperator operator() {
    return DiagonalMatrix.identity(levels.size() * triangles().size(), 1);
  }

  /** Only its prox is asked for, whose subgradient follows from the answer. */
  @Override
  public Answer minimize(Subproblem subproblem, Memory memory) {
    double rho = subproblem.delta();
    return new Answer(
        triangles()
            .map(
                subproblem.centre(),
                (k, v) ->
                    new NegativeLogDet()
                        .prox(rho, v.plus(-1 / rho, levels.get(k).covariance()).values())),
        Program.NOTHING);
  }

  /** Σ μ tr L_k, for L_k ⪰ 0. */
  public static StackedFunction<LevelSlice> latent() {
    return (block, rho, v, reply) ->
        block
            .triangles()
            .map(
                v.whole(),
                (k, own) ->
                    new PsdCone()
                        .project(own.plus(-1 / rho, block.levels.get(k).traces()).values()));
  }

  /** By level, in the user's units. */
  public List<DenseMatrix> unscaled(double[] packed) {
    double[] scales = levels.get(0).scales();
    return IntStream.range(0, levels.size())
        .mapToObj(k -> triangles().get(packed, k))
        .map(
            own ->
                DenseMatrix.of(
                    scales.length,
                    scales.length,
                    (i, j) -> own.get(i, j) / (scales[i] * scales[j])))
        .toList();
  }

  /** By level, the factor by which the multiplier −Y exceeds what the latent part allows. */
  public double[] excesses(double[] slopes) {
    double[] multiplier = Vectors.times(-1, slopes);
    return Vectors.of(levels.size(), k -> levels.get(k).excess(triangles().get(multiplier, k)));
  }

  /**
   * The objective, and a lower bound from the multiplier −Y/excess. Y is a subgradient of the ties
   * at S. They are a norm, so their value is ⟨Y, S⟩.
   */
  public double[] objectiveAndBound(
      double[] sparse, double[] lowRank, double[] slopes, double excess) {
    double[] multiplier = Vectors.times(-1 / excess, slopes);
    double[] sums = {Vectors.dot(slopes, sparse), 0};
    for (int k = 0; k < levels.size(); k++) {
      DenseMatrix s = triangles().get(sparse, k);
      DenseMatrix l = triangles().get(lowRank, k);
      sums[0] += levels.get(k).objective(s.plus(-1, l), s, l);
      sums[1] += levels.get(k).bound(triangles().get(multiplier, k), 1);
    }
    return sums;
  }
}
