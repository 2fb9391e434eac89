package io.proxark.internal.linalg;

import java.util.Arrays;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/** The singular triplets above a threshold, by subspace iteration from those of a nearby matrix. */
public final class PartialSvd {
  private static final int SPARE = 8;
  private static final int MOST_SWEEPS = 12;
  private static final double ACCURACY = 1e-9;

  /** With more than this share of all triplets wanted, the full decomposition is as quick. */
  private static final double LARGEST_SHARE = 0.25;

  /** The right singular vectors of the last call, as rows, with some spare ones. */
  private @Nullable DenseMatrix basis;

  private int partialCalls;

  /** How many calls needed no full decomposition. */
  public int partialCalls() {
    return partialCalls;
  }

  /** A decomposition that holds every singular value above the threshold, and maybe more. */
  public Svd above(DenseMatrix matrix, double threshold) {
    Svd svd = basis == null ? null : refine(matrix, basis, threshold);
    partialCalls += svd == null ? 0 : 1;
    Svd found = svd == null ? Svd.of(matrix) : svd;
    int kept = found.countAbove(threshold) + SPARE;
    boolean lowRank = kept <= LARGEST_SHARE * Math.min(matrix.rows(), matrix.columns());
    Random random = new Random(kept);
    int known = found.values().length;
    basis =
        lowRank
            ? DenseMatrix.of(
                kept,
                matrix.columns(),
                (k, j) -> k < known ? found.right().get(k, j) : random.nextGaussian())
            : null;
    return found;
  }

  /** Null if the subspace is too small or does not settle. */
  private static @Nullable Svd refine(DenseMatrix matrix, DenseMatrix start, double threshold) {
    DenseMatrix image = DenseMatrix.product(matrix, false, start, true);
    for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
      DenseMatrix range = Svd.of(image).left();
      Svd small = Svd.of(DenseMatrix.product(range, true, matrix, false));
      Svd svd = new Svd(range.times(small.left()), small.values(), small.right());
      int rank = svd.countAbove(threshold);
      if (rank > start.rows() - SPARE / 2) {
        return null;
      }
      // Aᵀu = σv holds by construction, so Av − σu is the whole error of a triplet.
      DenseMatrix next = DenseMatrix.product(matrix, false, svd.right(), true);
      double[] errors =
          Vectors.of(
              rank + 1,
              k ->
                  Vectors.norm(
                      Vectors.of(
                          next.rows(),
                          i -> next.get(i, k) - svd.values()[k] * svd.left().get(i, k))));
      boolean settled = Vectors.maxAbs(Arrays.copyOf(errors, rank)) <= ACCURACY * svd.values()[0];
      if (settled && sweep > 0 && svd.values()[rank] + errors[rank] / 2 <= threshold) {
        return svd;
      }
      image = next;
    }
    return null;
  }
}
