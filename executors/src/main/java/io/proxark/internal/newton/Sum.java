package io.proxark.internal.newton;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A term plus one that costs no round, such as couplings or a proximal term. */
public record Sum(SmoothTerm main, SmoothTerm added) implements SmoothTerm {
  @Override
  public Point evaluate(double[] x, HessianRequest request) {
    return main.evaluate(x, request).plus(added.evaluate(x, request));
  }

  @Override
  public DenseMatrix hessian(double[] x, HessianRequest request) {
    return main.hessian(x, request).plus(1, added.hessian(x, request));
  }

  @Override
  public Metric.Products products(double[] x, int[] variables) {
    Metric a = main.products(x, variables);
    Metric b = added.products(x, variables);
    return new Metric.Products(
        Vectors.plus(a.diagonal(), b.diagonal()),
        v -> Vectors.plus(a.apply(v), b.apply(v)),
        Optional::empty,
        a.preconditioner());
  }

  @Override
  public double[] slopesAlong(double[] x, double[] direction, double[] lengths) {
    return Vectors.plus(
        main.slopesAlong(x, direction, lengths), added.slopesAlong(x, direction, lengths));
  }

  @Override
  public @Nullable Spectrum spectrum(int rank, double terms) {
    return main.spectrum(rank, terms);
  }

  @Override
  public void updateMultipliers(double[] x) {
    main.updateMultipliers(x);
    added.updateMultipliers(x);
  }

  @Override
  public SmoothTerm stiffened(double reach) {
    return new Sum(main.stiffened(reach), added.stiffened(reach));
  }
}
