package io.proxark.internal.linalg;

/**
 * Several vectors that meet each tile together. A dense tile then takes one matrix product, at a
 * fraction of the cost of a matrix-vector product for each.
 */
public final class Panel {
  private final DenseMatrix vectors;
  private final Kernels kernels;

  /** The vectors are the rows. {@code entries} is the size of all the tiles that they will meet. */
  public Panel(DenseMatrix vectors, long entries) {
    this.vectors = vectors;
    this.kernels = Blas.forFlops(2.0 * vectors.rows() * entries);
  }

  private boolean suits(Matrix tile) {
    // A native call copies the panel, which must so be no larger than the tile.
    return tile instanceof DenseMatrix
        && tile.columns() == vectors.columns()
        && tile.size() > 0
        && vectors.rows() > 2
        && vectors.rows() <= tile.rows();
  }

  /** Row c is the tile times vector c. */
  public DenseMatrix times(Matrix tile) {
    DenseMatrix products = DenseMatrix.zeros(vectors.rows(), tile.rows());
    if (suits(tile)) {
      kernels.gemm(
          true,
          false,
          tile.rows(),
          vectors.rows(),
          tile.columns(),
          ((DenseMatrix) tile).values(),
          vectors.values(),
          products.values());
    } else {
      for (int c = 0; c < vectors.rows(); c++) {
        tile.multiply(vectors.row(c), null, products.values(), c * tile.rows());
      }
    }
    return products;
  }

  /** sums_c ← sums_c + tileᵀ·(row c of the factors). */
  public void addAdjoint(Matrix tile, DenseMatrix factors, double[][] sums) {
    if (!suits(tile)) {
      for (int c = 0; c < sums.length; c++) {
        tile.addAdjoint(factors.values(), c * tile.rows(), sums[c]);
      }
      return;
    }
    int width = tile.columns();
    double[] products = new double[sums.length * width];
    kernels.gemm(
        false,
        false,
        width,
        sums.length,
        tile.rows(),
        ((DenseMatrix) tile).values(),
        factors.values(),
        products);
    for (int c = 0; c < sums.length; c++) {
      for (int j = 0; j < width; j++) {
        sums[c][j] += products[c * width + j];
      }
    }
  }
}
