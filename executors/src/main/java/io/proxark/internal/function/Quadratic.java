package io.proxark.internal.function;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;

/** xᵀPx/2 + qᵀx, for a symmetric positive semidefinite P. */
public final class Quadratic implements QuadraticForm {
  private static final long serialVersionUID = 1L;

  private final DenseMatrix p;
  private final double[] q;
  private final ShiftedFactor factor = new ShiftedFactor();

  public Quadratic(DenseMatrix p, double[] q) {
    require(
        p.rows() == q.length && p.columns() == q.length,
        "P is {} x {}, but q has {} entries; P must be square and of that order",
        p.rows(),
        p.columns(),
        q.length);
    this.p = p.symmetricPart();
    this.q = Checks.finite("q", q);
    checkConvex(p);
  }

  /** Refuses a square P that is not symmetric and positive semidefinite. */
  public static void checkConvex(DenseMatrix p) {
    DenseMatrix symmetric = p.symmetricPart();
    require(
        Vectors.distance(p.values(), symmetric.values()) <= 1e-9 * Vectors.norm(p.values()),
        "P must be symmetric; give both of its triangles");
    require(
        PsdCone.isSemidefinite(symmetric),
        "P has a negative eigenvalue, so the function is not convex");
  }

  @Override
  public double value(double[] x) {
    return Vectors.dot(x, p.apply(x)) / 2 + Vectors.dot(q, x);
  }

  @Override
  public double[] prox(double rho, double[] v) {
    return factor.of(() -> p, rho).solve(Vectors.minus(Vectors.times(rho, v), q));
  }

  @Override
  public DenseMatrix hessian(int length) {
    return p;
  }

  @Override
  public double[] gradient(double[] x) {
    return Vectors.plus(p.apply(x), q);
  }

  @Override
  public boolean accepts(int length) {
    return length == q.length;
  }
}
