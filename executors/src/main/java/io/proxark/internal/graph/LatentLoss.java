package io.proxark.internal.graph;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Duality;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.SmoothTerm;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * φ(S) = min ⟨S − L, C⟩ − log det(S − L) + Σ μ_i L_ii over L ⪰ 0, which is convex and has the
 * gradient C − X⁻¹. The variables are the lower triangle of S.
 */
public final class LatentLoss implements SmoothTerm {
  /** An evaluation takes as long as this many products, each with its preconditioner. */
  private static final int EVALUATION_COST = 4;

  private final Component data;
  private final Cells all;
  private final DenseMatrix excess;
  private final double[][] scratch;
  private double[] last = {};
  private @Nullable Precision known;
  private int work;

  public LatentLoss(Component data) {
    this.data = data;
    this.all = Cells.all(data.order());
    this.excess = data.covariance().plus(-1, data.traces());
    this.scratch = new double[data.order()][data.order()];
  }

  /** The variables of S. */
  public double[] pack(DenseMatrix sparse) {
    return all.read(sparse);
  }

  /** The L1 term, in these variables. */
  public CoefficientPenalty penalty() {
    CoefficientPenalty none = CoefficientPenalty.none(all.count());
    return CoefficientPenalty.of(
        all.slopes(data.weights()), none.l2(), none.lower(), none.upper(), List.of());
  }

  /** All the work so far, counted in products. */
  public int work() {
    return work;
  }

  /** Nothing outside the domain. The last point inside it is remembered. */
  public Optional<Precision> at(double[] x) {
    if (known == null || !Arrays.equals(x, last)) {
      Optional<Precision> found = Precision.of(all.matrix(x), data.covariance(), excess);
      if (found.isEmpty()) {
        return found;
      }
      work += EVALUATION_COST;
      known = found.get();
      last = x;
    }
    return Optional.of(known);
  }

  @Override
  public Point evaluate(double[] x, HessianRequest request) {
    Optional<Precision> here = at(x);
    double value = here.map(Precision::value).orElse(Double.POSITIVE_INFINITY);
    return new Point(
        x,
        value,
        here.map(inside -> all.slopes(data.covariance().plus(-1, inside.inverse())))
            .orElseGet(() -> Vectors.filled(x.length, Double.NaN)),
        request.isNone() || here.isEmpty() ? null : hessian(x, request),
        1,
        0,
        new Duality(value, 0, data.order(), 0, 0, 0, 0, 1, 1, false));
  }

  @Override
  public DenseMatrix hessian(double[] x, HessianRequest request) {
    Metric metric = products(x, request.variables());
    int order = request.variables().length;
    return DenseMatrix.ofAny(
        IntStream.range(0, order)
            .mapToObj(k -> metric.apply(Vectors.of(order, l -> l == k ? 1 : 0)))
            .toArray(double[][]::new));
  }

  /**
   * Let the columns S⁻¹u_k form V for the latent modes and W for the others, and T = WWᵀ. Then H D
   * = TDT + ZVᵀ + VZᵀ, with Z = W(Γ∘(WᵀDV)) and Γ_lk = d_k(1 − d_l)/(d_k − d_l). With no latent
   * mode its inverse is D ↦ XDX, and that is the preconditioner.
   */
  @Override
  public Metric.Products products(double[] x, int[] variables) {
    Precision here = at(x).orElseThrow();
    Cells cells = Cells.of(data.order(), variables);
    double[] copies = cells.copies();
    double[] d = here.gains();
    int[] latent = Vectors.where(d.length, k -> d[k] > 1);
    int[] others = Vectors.where(d.length, k -> !(d[k] > 1));
    DenseMatrix v = columns(here, latent);
    DenseMatrix w = columns(here, others);
    double[][] rowsOfV = v.toRows();
    UnaryOperator<double[]> plain =
        cells.sandwich(
            here.sparseInverse().plus(-1, DenseMatrix.product(v, false, v, true)), scratch);
    double[] gamma =
        DenseMatrix.of(
                others.length,
                latent.length,
                (l, k) -> d[latent[k]] * (1 - d[others[l]]) / (d[latent[k]] - d[others[l]]))
            .values();
    DenseMatrix precision = here.matrix();
    return new Metric.Products(
        cells.diagonalOfSandwich(here.sparseInverse()),
        move -> {
          work++;
          double[] inner = DenseMatrix.product(w, true, cells.times(move, rowsOfV), false).values();
          DenseMatrix z =
              w.times(new DenseMatrix(others.length, latent.length, Vectors.times(gamma, inner)));
          double[] cross = Vectors.plus(cells.ofProduct(z, v), cells.ofProduct(v, z));
          return Vectors.times(copies, Vectors.plus(plain.apply(move), cross));
        },
        Optional::empty,
        (free, diagonal) -> {
          Cells face = cells.select(free);
          double[] twice = face.copies();
          UnaryOperator<double[]> inverse = face.sandwich(precision, scratch);
          return slopes -> inverse.apply(Vectors.over(slopes, twice));
        });
  }

  private static DenseMatrix columns(Precision here, int[] modes) {
    return DenseMatrix.product(here.sparseInverse(), false, here.modes().selectRows(modes), true);
  }

  /**
   * Those of the upper bound that holds L fixed: ⟨C, D⟩ − Σ e/(1 + te), over the eigenvalues e of
   * X⁻¹D.
   */
  @Override
  public double[] slopesAlong(double[] x, double[] direction, double[] lengths) {
    DenseMatrix root = Cholesky.ofSemidefinite(at(x).orElseThrow().inverse()).upper();
    DenseMatrix d = all.matrix(direction);
    double[] e = SymmetricEigen.valuesOf(DenseMatrix.product(root.times(d), false, root, true));
    double linear = Vectors.dot(data.covariance().values(), d.values());
    return Vectors.map(
        lengths,
        t ->
            1 + t * e[0] > 0
                ? linear - Vectors.sum(Vectors.map(e, value -> value / (1 + t * value)))
                : Double.POSITIVE_INFINITY);
  }
}
