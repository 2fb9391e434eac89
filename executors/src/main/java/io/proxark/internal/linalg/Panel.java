package io.proxark.internal.linalg;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Several vectors that meet each tile together, so that it is read once and a dense one takes a
 * matrix product. They are interleaved: entry j of vector c is at j·count + c, and so are products.
 */
public final class Panel {
  /** A tile that is not small is one of many, which together repay native code. */
  private static final int MANY_TILES = 32;

  /** A sparse tile meets so many vectors at a time, whose sums stay in registers. */
  private static final int GROUP = 4;

  private final int count;
  private final int length;

  /** Several have room after them, since their last group runs on into the next entry's. */
  private final double[] entries;

  /** Of a single vector, which a tile may exploit. */
  private final int @Nullable [] support;

  /** Vectors of zeros, to add to. */
  public Panel(int count, int length) {
    this.count = count;
    this.length = length;
    this.entries = zeros(count, length);
    this.support = null;
  }

  /** The first {@code length} entries of each row. A single one is not copied. */
  public Panel(DenseMatrix vectors, int length, boolean sparse) {
    count = vectors.rows();
    this.length = length;
    entries = count == 1 ? vectors.values() : zeros(count, length);
    for (int j = 0; count > 1 && j < length; j++) {
      for (int c = 0; c < count; c++) {
        entries[j * count + c] = vectors.get(c, j);
      }
    }
    support = count == 1 && sparse ? Vectors.where(length, j -> entries[j] != 0) : null;
  }

  private static double[] zeros(int count, int length) {
    return new double[Math.multiplyExact(count, length) + (count == 1 ? 0 : GROUP)];
  }

  /** The vectors, one after another. */
  public double[] vectors() {
    return count == 1
        ? entries
        : DenseMatrix.of(count, length, (c, j) -> entries[j * count + c]).values();
  }

  public void addToLast(int vector, double amount) {
    entries[(length - 1) * count + vector] += amount;
  }

  /** The tile times each vector, written to the start of the products. */
  public void multiply(Matrix tile, double[] products) {
    if (tile.size() == 0 || (support != null && support.length == 0)) {
      Arrays.fill(products, 0, tile.rows() * count, 0);
    } else if (count == 1) {
      tile.multiply(entries, support, products, 0);
    } else if (Pattern.spelledOut(tile) instanceof SparseMatrix sparse) {
      multiplySparse(sparse, products);
    } else if (tile instanceof Hybrid both) {
      multiply(both.rest(), products);
      double[] own = new double[count * both.places().length];
      for (int k = 0; k < both.places().length; k++) {
        System.arraycopy(entries, both.places()[k] * count, own, k * count, count);
      }
      gemm(both.numbers(), false, own, 1, products);
    } else {
      gemm(dense(tile), false, entries, 0, products);
    }
  }

  /** Adds tileᵀ times each vector of factors. */
  public void addAdjoint(Matrix tile, double[] factors) {
    if (count == 1) {
      tile.addAdjoint(factors, 0, entries);
    } else if (Pattern.spelledOut(tile) instanceof SparseMatrix sparse) {
      addSparse(sparse, factors);
    } else if (tile instanceof Hybrid both) {
      addAdjoint(both.rest(), factors);
      double[] own = new double[count * both.places().length];
      gemm(both.numbers(), true, factors, 0, own);
      for (int k = 0; k < own.length; k++) {
        entries[both.places()[k / count] * count + k % count] += own[k];
      }
    } else if (tile.size() > 0) {
      gemm(dense(tile), true, factors, 1, entries);
    }
  }

  /** out ← keep·out + the tile, or its adjoint, times the interleaved vectors. */
  private void gemm(Strip tile, boolean adjoint, double[] vectors, double keep, double[] out) {
    Kernels kernels = Blas.forFlops(2.0 * count * tile.size() * MANY_TILES);
    if (count < kernels.fewestVectors()) {
      oneByOne(tile, adjoint, vectors, keep, out);
      return;
    }
    kernels.gemm(
        false,
        adjoint,
        count,
        adjoint ? tile.columns() : tile.rows(),
        adjoint ? tile.rows() : tile.columns(),
        vectors,
        tile.values(),
        tile.from(),
        keep,
        out);
  }

  private void oneByOne(Strip tile, boolean adjoint, double[] vectors, double keep, double[] out) {
    double[] own = new double[adjoint ? tile.rows() : tile.columns()];
    for (int c = 0; c < count; c++) {
      for (int k = 0; k < own.length; k++) {
        own[k] = vectors[k * count + c];
      }
      double[] product = adjoint ? tile.adjoint(own) : tile.apply(own);
      for (int k = 0, at = c; k < product.length; k++, at += count) {
        out[at] = keep == 0 ? product[k] : keep * out[at] + product[k];
      }
    }
  }

  private static Strip dense(Matrix tile) {
    Strip strip = Strip.of(tile);
    return strip != null ? strip : DenseMatrix.copyOf(tile).strip();
  }

  private void multiplySparse(SparseMatrix tile, double[] products) {
    int[] indices = tile.indices();
    double[] values = tile.values();
    double[] own = new double[count + GROUP];
    for (int i = 0; i < tile.rows(); i++) {
      int from = tile.starts()[i];
      int to = tile.starts()[i + 1];
      for (int c = 0; c < count; c += GROUP) {
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        for (int k = from; k < to; k++) {
          int at = indices[k] * count + c;
          s0 += values[k] * entries[at];
          s1 += values[k] * entries[at + 1];
          s2 += values[k] * entries[at + 2];
          s3 += values[k] * entries[at + 3];
        }
        own[c] = s0;
        own[c + 1] = s1;
        own[c + 2] = s2;
        own[c + 3] = s3;
      }
      System.arraycopy(own, 0, products, i * count, count);
    }
  }

  private void addSparse(SparseMatrix tile, double[] factors) {
    int[] indices = tile.indices();
    double[] values = tile.values();
    double[] own = new double[count + GROUP];
    for (int i = 0; i < tile.rows(); i++) {
      int from = tile.starts()[i];
      int to = tile.starts()[i + 1];
      System.arraycopy(factors, i * count, own, 0, count);
      for (int c = 0; c < count; c += GROUP) {
        double f0 = own[c];
        double f1 = own[c + 1];
        double f2 = own[c + 2];
        double f3 = own[c + 3];
        for (int k = from; k < to; k++) {
          int at = indices[k] * count + c;
          double value = values[k];
          entries[at] += f0 * value;
          entries[at + 1] += f1 * value;
          entries[at + 2] += f2 * value;
          entries[at + 3] += f3 * value;
        }
      }
    }
  }
}
