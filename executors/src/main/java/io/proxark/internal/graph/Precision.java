package io.proxark.internal.graph;

import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;
import java.util.Optional;

/**
 * X = S − L with the best L for a given S.
 *
 * <p>Let S = UᵀU and U(C − diag μ)Uᵀ = Σ d_k q_k q_kᵀ. In that basis the problem in L falls apart,
 * and L = Σ (1 − 1/d_k) u_k u_kᵀ over the d_k above 1, where u_k = Uᵀq_k.
 *
 * @param value ⟨X, C⟩ − log det X + Σ μ_i L_ii
 * @param inverse X⁻¹
 * @param gains the d_k
 * @param modes the u_k, as rows
 */
public record Precision(
    DenseMatrix sparse,
    DenseMatrix lowRank,
    double value,
    DenseMatrix inverse,
    DenseMatrix sparseInverse,
    double[] gains,
    DenseMatrix modes) {

  /** Nothing unless S is positive definite. The excess is C − diag μ. */
  static Optional<Precision> of(DenseMatrix sparse, DenseMatrix c, DenseMatrix excess) {
    return Cholesky.of(sparse).map(factor -> of(sparse, factor, c, excess));
  }

  private static Precision of(
      DenseMatrix sparse, Cholesky factor, DenseMatrix c, DenseMatrix excess) {
    DenseMatrix u = factor.upper();
    SymmetricEigen eigen = SymmetricEigen.of(DenseMatrix.product(u.times(excess), false, u, true));
    DenseMatrix modes = eigen.vectors().times(u);
    int[] latent = Vectors.where(c.rows(), k -> eigen.values()[k] > 1);
    double[] d = Vectors.select(eigen.values(), latent);
    DenseMatrix factors = modes.selectRows(latent);
    DenseMatrix inverse = factor.inverse();
    return new Precision(
        sparse,
        Gram.ofRows(factors, Vectors.map(d, gain -> 1 - 1 / gain)),
        Vectors.dot(sparse.values(), c.values())
            - factor.logDeterminant()
            + Vectors.sum(Vectors.map(d, gain -> Math.log(gain) - gain + 1)),
        inverse.plus(1, Gram.ofRows(factors.times(inverse), Vectors.map(d, gain -> gain - 1))),
        inverse,
        eigen.values(),
        modes);
  }

  /** X. */
  public DenseMatrix matrix() {
    return sparse.plus(-1, lowRank);
  }
}
