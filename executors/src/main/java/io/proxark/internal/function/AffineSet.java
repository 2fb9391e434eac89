package io.proxark.internal.function;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Svd;
import io.proxark.internal.linalg.Vectors;

/** The set Cx = d, held as Vx = c for an orthonormal basis V of C's rows. */
public record AffineSet(DenseMatrix basis, double[] coordinates) implements Indicator {
  /** Rows may be dependent, as long as they agree. */
  public static AffineSet of(DenseMatrix matrix, double[] target) {
    require(
        matrix.rows() == target.length,
        "the matrix has {} rows, but the target has {} entries",
        matrix.rows(),
        target.length);
    Svd svd = Svd.of(matrix);
    double[] rotated = svd.left().adjoint(Checks.finite("the target", target));
    AffineSet set =
        new AffineSet(
            DenseMatrix.of(svd.rank(), matrix.columns(), svd.right()::get),
            Vectors.of(svd.rank(), k -> rotated[k] / svd.values()[k]));
    double[] member = set.project(new double[matrix.columns()]);
    require(
        Vectors.distance(matrix.apply(member), target) <= 1e-8 * Vectors.norm(target),
        "the equations contradict each other, so the set is empty");
    return set;
  }

  @Override
  public double[] project(double[] v) {
    return Vectors.plus(v, basis.adjoint(Vectors.minus(coordinates, basis.apply(v))));
  }

  @Override
  public boolean accepts(int length) {
    return length == basis.columns();
  }
}
