package io.proxark.internal.lowrank;

import io.proxark.internal.block.Answer;
import io.proxark.internal.block.Block;
import io.proxark.internal.block.Subproblem;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Program;
import io.proxark.spi.LinearOperator;
import java.util.Arrays;

/** Some rows M, as the block Z of L − Z = 0 whose function is the cost of M − Z. */
public record RowSlice(Rows rows, Misfit misfit) implements Block {
  @Override
  public LinearOperator operator() {
    return DiagonalMatrix.identity(cells().length, -1);
  }

  private double[] cells() {
    return rows.cells().values();
  }

  /** Only its prox is asked for, whose subgradient follows from the answer. */
  @Override
  public Answer minimize(Subproblem subproblem, Memory memory) {
    return new Answer(
        misfit.prox(cells(), subproblem.delta(), subproblem.centre()), Program.NOTHING);
  }

  public Rows lowRank(double[] low) {
    double[] cells = cells();
    return rows.with(
        misfit.completes() ? Vectors.of(low.length, k -> misfit.written(cells[k], low[k])) : low);
  }

  /** Z tells which cells are errors, and there the parts add up exactly. */
  private static double rest(double cell, double low, double z) {
    return z == cell ? 0 : cell - low;
  }

  public Rows sparse(double[] low, double[] z) {
    double[] cells = cells();
    return rows.with(
        Vectors.of(low.length, k -> misfit.sparse(cells[k], low[k], rest(cells[k], low[k], z[k]))));
  }

  /**
   * The {@link Misfit.Sums}, the Gram matrix of the dual, and the squared norms of some columns
   * whose norms add up to a bound on the nuclear norm. Those are the low-rank part along each
   * vector of its basis, and for a completion what the observed cells add to it.
   *
   * @param excess E, with which the dual Y becomes Y − Y EᵀE and is cut to its limits again; it may
   *     have no rows
   */
  public double[] evidence(
      double[] low,
      double[] z,
      Operand multiplier,
      Memory memory,
      DenseMatrix basis,
      DenseMatrix excess,
      double tame) {
    int rank = basis.rows();
    double[] sums = new double[Misfit.Sums.SIZE];
    double[] norms = new double[rank + basis.columns()];
    Gram gram = rows.gram();
    for (Rows.Panel panel : rows.panels()) {
      double[] cells = panel.of(cells()).values();
      DenseMatrix own = panel.of(low);
      double[] rest = panel.of(z).values();
      double[] dual = multiplier.range(memory, panel.from(), panel.to());
      for (int k = 0; k < cells.length; k++) {
        rest[k] = rest(cells[k], own.values()[k], rest[k]);
        dual[k] = misfit.dual(cells[k], dual[k]);
      }
      if (excess.rows() > 0) {
        double[] over =
            DenseMatrix.product(
                    new DenseMatrix(own.rows(), own.columns(), dual), false, excess, true)
                .times(excess)
                .values();
        Arrays.setAll(dual, k -> misfit.dual(cells[k], dual[k] - over[k]));
      }
      Vectors.addTo(sums, 1, misfit.sums(cells, own.values(), rest, dual, tame));
      rows.addTo(gram, dual);
      double[] ones = Vectors.filled(own.rows(), 1);
      DenseMatrix.product(own, false, basis, true).addSquares(ones, norms, 0);
      if (misfit.completes()) {
        double[] added =
            Vectors.of(
                cells.length, k -> misfit.written(cells[k], own.values()[k]) - own.values()[k]);
        new DenseMatrix(own.rows(), own.columns(), added).addSquares(ones, norms, rank);
      }
    }
    return Vectors.concat(Vectors.concat(sums, gram.matrix().values()), norms);
  }
}
