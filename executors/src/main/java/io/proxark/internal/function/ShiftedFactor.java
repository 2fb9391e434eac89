package io.proxark.internal.function;

import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import java.io.Serializable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Remembers the last factorization of P + ρI, which stays valid while ρ does. */
final class ShiftedFactor implements Serializable {
  private static final long serialVersionUID = 1L;

  private transient double shift;
  private transient @Nullable Cholesky factor;

  synchronized Cholesky of(Supplier<DenseMatrix> matrix, double rho) {
    if (factor == null || shift != rho) {
      factor = Cholesky.ofSemidefinite(matrix.get().shifted(rho));
      shift = rho;
    }
    return factor;
  }
}
