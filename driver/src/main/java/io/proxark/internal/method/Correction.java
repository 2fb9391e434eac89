package io.proxark.internal.method;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.splitting.Vec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;

/**
 * The prediction-correction framework of He's note A. A prediction has a kernel Q, with one scalar
 * for each pair of entries of the state v. Any D ≻ 0 with Qᵀ + Q − D ≻ 0 then gives a convergent
 * correction v ← v − M(v − ṽ), M = Q⁻ᵀD, in the norm H = Q D⁻¹ Qᵀ.
 *
 * @param root any R with RᵀR = H
 */
record Correction(DenseMatrix m, DenseMatrix root) {
  static Correction of(DenseMatrix q, DenseMatrix d) {
    require(
        Arrays.equals(d.values(), d.transpose().values()), "the correction needs a symmetric D");
    Cholesky factor =
        Cholesky.of(d)
            .orElseThrow(() -> Checks.invalid("the correction needs D > 0 (positive definite)"));
    require(
        Cholesky.of(symmetrized(q).plus(-1, d)).isPresent(),
        "the correction needs Q' + Q - D > 0 (positive definite)");
    DecompositionSolver transposed =
        new LUDecomposition(MatrixUtils.createRealMatrix(q.transpose().toRows()), 0).getSolver();
    DenseMatrix m = DenseMatrix.of(transposed.getInverse().getData()).times(d);
    double[][] rootColumns =
        Arrays.stream(q.toRows()).map(factor::solveLower).toArray(double[][]::new);
    return new Correction(m, DenseMatrix.of(rootColumns).transpose());
  }

  /** Qᵀ + Q. */
  static DenseMatrix symmetrized(DenseMatrix q) {
    return q.plus(1, q.transpose());
  }

  /** v − M(v − ṽ). */
  List<Vec> apply(List<Vec> v, List<Vec> predictor) {
    List<Vec> move =
        times(
            m,
            IntStream.range(0, v.size()).mapToObj(k -> v.get(k).minus(predictor.get(k))).toList());
    return IntStream.range(0, v.size()).mapToObj(k -> v.get(k).minus(move.get(k))).toList();
  }

  /** Vectors whose squares add up to ‖v‖²_H. */
  List<Vec> norm(List<Vec> v) {
    return times(root, v);
  }

  private static List<Vec> times(DenseMatrix matrix, List<Vec> v) {
    List<Vec> product = new ArrayList<>();
    for (int i = 0; i < matrix.rows(); i++) {
      Vec sum = Vec.ZERO;
      for (int j = 0; j < v.size(); j++) {
        sum = sum.plus(matrix.get(i, j), v.get(j));
      }
      product.add(sum);
    }
    return product;
  }
}
