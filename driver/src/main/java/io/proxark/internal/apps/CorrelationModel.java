package io.proxark.internal.apps;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.check.Checks;
import io.proxark.internal.function.Box;
import io.proxark.internal.function.PsdCone;
import io.proxark.internal.function.Transformed;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.solve.BlockSolver;
import io.proxark.internal.solve.Coupling;
import io.proxark.spi.ConvexFunction;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * Minimizes ½‖X − C‖² over X ⪰ 0 with a unit diagonal and bounds off it, as X = Y with X in the
 * cone and Y in the box. A plain run gives both blocks the objective, as Cai, Gu, He and Yuan do.
 */
public final class CorrelationModel implements Model<DenseMatrix> {
  private final DenseMatrix target;
  private final Box box;

  /** For each variable, the objective that rounding leaves of a matrix that is valid already. */
  private static final double ROUNDING = 1e-14;

  /** See {@link #penalty}. Half of this costs the least-squares SDP a fifth more iterations. */
  private static final double BOUNDARY_CURVATURE = 4;

  private final int n;

  /** Bounds are one number or a matrix, whose diagonal is ignored. */
  public CorrelationModel(
      DenseMatrix matrix, IntFunction<String> names, DenseMatrix lower, DenseMatrix upper) {
    Checks.fitsInMemory("the matrix, of order " + matrix.rows() + ",", 120.0 * matrix.size());
    this.target = Symmetry.of(matrix, "the matrix", names);
    this.n = matrix.rows();
    DenseMatrix floor = bounds(lower, "the matrix of lower bounds", names);
    DenseMatrix ceiling = bounds(upper, "the matrix of upper bounds", names);
    floor.forEach(
        (i, j, value) -> {
          if (!(value <= ceiling.get(i, j))) {
            throw Checks.invalid(
                "in row {}, column {}, the lower bound {} is above the upper bound {}",
                names.apply(i),
                names.apply(j),
                value,
                ceiling.get(i, j));
          }
        });
    this.box = new Box(new Values(floor.values()), new Values(ceiling.values()));
  }

  private DenseMatrix bounds(DenseMatrix given, String what, IntFunction<String> names) {
    require(
        given.size() == 1 || (given.rows() == n && given.columns() == n),
        "{} is {} x {}, but the matrix is {} x {}",
        what,
        given.rows(),
        given.columns(),
        n,
        n);
    return Symmetry.of(
        DenseMatrix.of(
            n, n, (i, j) -> i == j ? 1 : given.size() == 1 ? given.get(0, 0) : given.get(i, j)),
        what,
        names);
  }

  @Override
  public long bytes() {
    return Double.BYTES * target.size();
  }

  @Override
  public Statement<DenseMatrix> state(Options options, int blocks) {
    int m = n * n;
    ConvexFunction cone = distancePlus(new PsdCone());
    double[] start =
        options.plain()
            ? DenseMatrix.zeros(n, n).shifted(1).values()
            : box.nearestInDomain(target.values());
    return new Statement<>(
        List.of(
            UserBlock.identity(cone, m, 1),
            new UserBlock(
                options.plain() ? distancePlus(box) : box, DiagonalMatrix.identity(m, -1), start)),
        new Coupling.Between(new double[m], new double[m]),
        // Relaxation gains nothing beside the mixing, which amplifies the drift that it leaves in
        // y.
        BlockSolver.Advice.of(
                MethodKind.RELAXED_ADMM,
                Tuning.ANDERSON_FROM_ESTIMATE,
                options.plain() ? 10 : penalty(start))
            .withParameter("gamma", 1),
        1000,
        (x, y, kkt) ->
            read(
                x.get(0),
                options.plain()
                    ? Vectors.times(0.5, Vectors.plus(y, Vectors.minus(x.get(1), target.values())))
                    : y));
  }

  /**
   * The geometric mean of the least and the largest curvature, which is the best β on a quadratic.
   * The objective has 1. The cone's boundary adds a multiple of ‖λ‖/‖X‖, where λ ≈ X − C.
   */
  private double penalty(double[] start) {
    double[] x = valid(new PsdCone().project(start)).values();
    return Math.sqrt(
        1 + BOUNDARY_CURVATURE * Vectors.distance(x, target.values()) / Vectors.norm(x));
  }

  /** ½‖X − C‖² on a set. */
  private ConvexFunction distancePlus(ConvexFunction set) {
    Values c = new Values(target.values());
    return Transformed.translate(
        Transformed.plus(
            Transformed.translate(set, new Values(Vectors.times(-1, c.values()))), Values.of(0), 1),
        c);
  }

  private double objective(double[] x) {
    return Math.pow(Vectors.distance(x, target.values()), 2) / 2;
  }

  private Candidate<DenseMatrix> read(double[] semidefinite, double[] y) {
    double[] multiplier =
        Vectors.of(
            y.length,
            k -> Double.isInfinite(y[k] > 0 ? box.lower().at(k) : box.upper().at(k)) ? 0 : y[k]);
    // The Lagrangian's minimizer over the cone gives the dual value, and is a second candidate.
    double[] minimizer = new PsdCone().project(Vectors.plus(target.values(), multiplier));
    double bound = objective(minimizer);
    for (int k = 0; k < y.length; k++) {
      bound +=
          multiplier[k] == 0
              ? 0
              : multiplier[k]
                  * ((multiplier[k] > 0 ? box.lower().at(k) : box.upper().at(k)) - minimizer[k]);
    }
    double lowerBound = Math.max(0, bound);
    return Stream.of(semidefinite, minimizer)
        .map(this::valid)
        .map(
            x -> {
              double objective = objective(x.values());
              double violation =
                  Vectors.maxAbs(Vectors.minus(box.nearestInDomain(x.values()), x.values()));
              double size = Math.max(varying(x), ROUNDING * n);
              return new Candidate<>(
                  x,
                  new Certificate(
                      objective,
                      Vectors.ratio(Math.abs(objective - lowerBound), size),
                      violation,
                      0));
            })
        .min(Comparator.comparingDouble(candidate -> candidate.certificate().error()))
        .orElseThrow();
  }

  /** The objective, less what the diagonal and the entries beyond ±1 add to that of every X. */
  private double varying(DenseMatrix x) {
    DenseMatrix near =
        DenseMatrix.of(n, n, (i, j) -> i == j ? 1 : Vectors.clamp(target.get(i, j), -1, 1));
    double beyond = Math.min(Vectors.distance(near.values(), target.values()), 1);
    return (Math.pow(Vectors.distance(x.values(), near.values()), 2) + beyond * beyond) / 2;
  }

  /**
   * Scales a semidefinite matrix to a unit diagonal, which keeps it so. It then moves toward I: a
   * hair against rounding, and as far as the bounds ask where I is strictly inside them.
   */
  private DenseMatrix valid(double[] semidefinite) {
    DenseMatrix x = DenseMatrix.square(semidefinite).symmetricPart();
    double[] roots = Vectors.map(x.diagonal(), Math::sqrt);
    DenseMatrix unit =
        DenseMatrix.of(
            n,
            n,
            (i, j) ->
                i == j || !(roots[i] * roots[j] > 0) ? 0 : x.get(i, j) / (roots[i] * roots[j]));
    double keep = 1;
    for (int k = 0; k < n * n; k++) {
      double value = unit.values()[k];
      double share = box.nearestInDomain(k, value) / value;
      keep = k % (n + 1) != 0 && share > 0.5 && share < keep ? share : keep;
    }
    return DenseMatrix.square(Vectors.times(keep * (1 - 1e-15 * n), unit.values())).shifted(1);
  }
}
