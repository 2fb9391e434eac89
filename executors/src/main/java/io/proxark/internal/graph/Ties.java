package io.proxark.internal.graph;

import io.proxark.internal.block.StackedFunction;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.function.TotalVariation;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Piece;
import java.util.Arrays;

/**
 * The penalty on the sparse parts of all levels: ν|S_k,ij|, and off the diagonal G·√(Σ_k S_k,ij²)
 * or F·|S_k+1,ij − S_k,ij|. The driver finds its prox, cell by cell.
 *
 * @param scales by variable, what it is divided by
 * @param group G; it or F is 0
 */
public record Ties(
    double[] scales, double nu, boolean penalizesDiagonal, double group, double fused)
    implements StackedFunction<LevelSlice> {
  @Override
  public Exchange exchange() {
    return Exchange.GATHER;
  }

  @Override
  public double[] reply(double rho, double[] v) {
    int size = new Triangles(scales.length).size();
    double[] sparse = new double[v.length];
    double[] cell = new double[v.length / size];
    CoefficientPenalty chain = new TotalVariation(fused).on(cell.length);
    for (int i = 0, place = 0; i < scales.length; i++) {
      for (int j = 0; j <= i; j++, place++) {
        for (int k = 0; k < cell.length; k++) {
          cell[k] = v[k * size + place];
        }
        double step = (i == j ? 1 : Triangles.ROOT_TWO) / (rho * scales[i] * scales[j]);
        double[] own =
            i == j ? shrunk(cell, penalizesDiagonal ? step * nu : 0) : tied(cell, step, chain);
        for (int k = 0; k < cell.length; k++) {
          sparse[k * size + place] = own[k];
        }
      }
    }
    return sparse;
  }

  /** The prox of both terms is that of one after the other's (Danaher, Wang and Witten). */
  private double[] tied(double[] cell, double step, CoefficientPenalty chain) {
    if (fused > 0 && Vectors.maxAbs(cell) > step * nu) {
      return shrunk(chain.prox(1 / step, cell), step * nu);
    }
    double[] own = shrunk(cell, step * nu);
    double norm = Vectors.norm(own);
    return norm == 0 ? own : Vectors.times(Math.max(0, 1 - step * group / norm), own);
  }

  private static double[] shrunk(double[] cell, double by) {
    return Vectors.map(cell, value -> Vectors.shrink(value, by));
  }

  @Override
  public double[] prox(LevelSlice block, double rho, Piece v, double[] sparse) {
    int from = block.first() * block.triangles().size();
    return Arrays.copyOfRange(sparse, from, from + v.length());
  }
}
