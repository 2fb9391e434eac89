package io.proxark.internal.lowrank;

import io.proxark.internal.block.StackedFunction;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Piece;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The nuclear norm of a matrix V whose rows lie on the blocks. With VᵀV = Q Σ² Qᵀ, its prox is V Q
 * (1 − 1/ρΣ)₊ Qᵀ. The reply is the vectors that survive, and then their factors.
 */
public record TallNuclearNorm(int columns) implements StackedFunction<RowSlice> {
  @Override
  public Exchange exchange() {
    return Exchange.SUM;
  }

  @Override
  public double[] summary(RowSlice block, Piece v) {
    Gram gram = block.rows().gram();
    for (Panels panel = block.rows().panels(); panel.next(); ) {
      block.rows().addTo(gram, panel.of(v));
    }
    return gram.matrix().values();
  }

  @Override
  public double[] reply(double rho, double[] gram) {
    SymmetricEigen eigen = SymmetricEigen.of(DenseMatrix.square(gram));
    int[] kept =
        IntStream.range(0, columns)
            .map(k -> columns - 1 - k)
            .filter(k -> rho * Math.sqrt(eigen.values()[k]) > 1)
            .toArray();
    return Vectors.concat(
        eigen.vectors().selectRows(kept).values(),
        Vectors.map(
            Vectors.select(eigen.values(), kept), square -> 1 - 1 / (rho * Math.sqrt(square))));
  }

  /** The right singular vectors as rows, the first of the largest value. */
  public DenseMatrix basis(double[] reply) {
    int rank = reply.length / (columns + 1);
    return new DenseMatrix(rank, columns, Arrays.copyOf(reply, rank * columns));
  }

  @Override
  public double[] prox(RowSlice block, double rho, Piece v, double[] reply) {
    DenseMatrix basis = basis(reply);
    DenseMatrix shrunk =
        DenseMatrix.of(
            basis.rows(), columns, (k, j) -> reply[basis.values().length + k] * basis.get(k, j));
    double[] low = new double[v.length()];
    for (Panels panel = block.rows().panels(); panel.next(); ) {
      DenseMatrix along = panel.times(panel.matrix(panel.of(v)), basis, true);
      panel.put(panel.times(along, shrunk, false).values(), low);
    }
    return low;
  }
}
