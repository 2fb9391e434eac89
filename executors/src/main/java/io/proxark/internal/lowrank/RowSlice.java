package io.proxark.internal.lowrank;

import io.proxark.internal.block.Answer;
import io.proxark.internal.block.Block;
import io.proxark.internal.block.StackedFunction;
import io.proxark.internal.block.Subproblem;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Piece;
import io.proxark.internal.round.Program;
import io.proxark.spi.LinearOperator;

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
        misfit.prox(cells(), subproblem.delta(), subproblem.centre().clone()), Program.NOTHING);
  }

  /** The same function, panel by panel, so that the prox's point is never held whole. */
  public static StackedFunction<RowSlice> cost() {
    return (block, rho, v, reply) -> {
      double[] z = new double[v.length()];
      for (Panels panel = block.rows.panels(); panel.next(); ) {
        panel.put(block.misfit.prox(panel.of(block.cells()), rho, panel.of(v)), z);
      }
      return z;
    };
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
      Piece multiplier,
      DenseMatrix basis,
      DenseMatrix excess,
      double tame) {
    int rank = basis.rows();
    double[] sums = new double[Misfit.Sums.SIZE];
    double[] norms = new double[rank + basis.columns()];
    Gram gram = rows.gram();
    for (Panels panel = rows.panels(); panel.next(); ) {
      double[] cells = panel.of(cells());
      DenseMatrix own = panel.matrix(panel.of(low));
      double[] rest = panel.of(z);
      double[] dual = misfit.allow(cells, panel.of(multiplier));
      double[] values = own.values();
      for (int k = 0; k < cells.length; k++) {
        rest[k] = rest(cells[k], values[k], rest[k]);
      }
      if (excess.rows() > 0) {
        double[] over =
            panel.times(panel.times(panel.matrix(dual), excess, true), excess, false).values();
        misfit.allow(cells, Vectors.addTo(dual, -1, over));
      }
      Vectors.addTo(sums, 1, misfit.sums(cells, own.values(), rest, dual, tame));
      rows.addTo(gram, dual);
      double[] ones = Vectors.filled(own.rows(), 1);
      panel.times(own, basis, true).addSquares(ones, norms, 0);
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
