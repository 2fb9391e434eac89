package io.proxark.internal.linear;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.function.Box;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.penalty.CoefficientPenalty;
import io.proxark.internal.round.Program;
import io.proxark.internal.solve.BlockSolver;
import io.proxark.internal.solve.Coupling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The terms that tie features together: fused differences and linear constraints. Each is a row c
 * of unit length with the cost price·distance(cᵀx, [lower, upper]); a constraint's price is
 * infinite. They live on the driver, and enter the augmented Lagrangian like the rows of a kinked
 * loss.
 */
record Couplings(SparseMatrix rows, double[] lower, double[] upper, double[] prices) {
  static Couplings of(Design design) {
    ModelSpec spec = design.spec();
    List<ModelSpec.Constraint> terms = new ArrayList<>(spec.constraints());
    for (int f = 1; spec.fused() > 0 && f < design.data().features().count(); f++) {
      terms.add(new ModelSpec.Constraint(new int[] {f - 1, f}, new double[] {-1, 1}, 0, 0));
    }
    int count = terms.size() * design.units().outputs();
    SparseMatrix.Builder rows = new SparseMatrix.Builder();
    double[][] limits = new double[3][count];
    for (int row = 0; row < count; row++) {
      int t = row % terms.size();
      ModelSpec.Constraint term = terms.get(t);
      double[] entries =
          Vectors.of(
              term.features().length, k -> term.weights()[k] / design.scale(term.features()[k]));
      double length = Vectors.norm(entries) > 0 ? Vectors.norm(entries) : 1;
      for (int k = 0; k < entries.length; k++) {
        rows.add(row, design.variable(row / terms.size(), term.features()[k]), entries[k] / length);
      }
      limits[0][row] = term.lower() / length;
      limits[1][row] = term.upper() / length;
      limits[2][row] =
          t < spec.constraints().size() ? Double.POSITIVE_INFINITY : spec.fused() * length;
    }
    return new Couplings(rows.build(count, design.units().size()), limits[0], limits[1], limits[2]);
  }

  static Couplings none(int variables) {
    return new Couplings(
        new SparseMatrix.Builder().build(0, variables),
        Program.NOTHING,
        Program.NOTHING,
        Program.NOTHING);
  }

  int count() {
    return prices.length;
  }

  /** The augmented terms at a point, for the multipliers μ and the penalty β. */
  final class At {
    /** The slopes μ̃, which are the next multipliers. */
    final double[] slopes = new double[count()];

    /** β where a row has curvature, and elsewhere damped as in {@link AugmentedRow}. */
    final double[] curvatures = new double[count()];

    /** The fused penalty. */
    double value;

    double smoothed;
    double conjugate;

    /** ‖μ̃ − μ‖²/(2β). */
    double gain;

    /** The part of the duality gap that is due to these terms. */
    double gap;

    /** What the violated constraints are worth at their multipliers. */
    double violationCost;

    At(double[] products, double[] multipliers, double beta, double damping) {
      for (int k = 0; k < count(); k++) {
        double shifted = products[k] + multipliers[k] / beta;
        double nearest = Vectors.clamp(shifted, lower[k], upper[k]);
        double free = beta * (shifted - nearest);
        double slope = Vectors.clamp(free, -prices[k], prices[k]);
        double distance = Math.abs(products[k] - Vectors.clamp(products[k], lower[k], upper[k]));
        double cost = Double.isFinite(prices[k]) ? prices[k] * distance : 0;
        double move = (slope - multipliers[k]) * (slope - multipliers[k]) / (2 * beta);
        slopes[k] = slope;
        curvatures[k] =
            slope == free && (free != 0 || lower[k] == upper[k])
                ? beta
                : damping * secant(k, products[k], multipliers[k], beta);
        value += cost;
        smoothed += slope * (products[k] - nearest) - move;
        conjugate += slope * nearest;
        gain += move;
        gap += Math.abs(cost - slope * (products[k] - nearest));
        violationCost += Double.isFinite(prices[k]) ? 0 : Math.abs(slope) * distance;
      }
    }

    /** The mean curvature between the product and the limit that the multiplier belongs to. */
    private double secant(int k, double product, double multiplier, double beta) {
      double limit = multiplier > 0 ? upper[k] : lower[k];
      return Math.min(beta, Math.abs(Vectors.ratio(slopes[k] - multiplier, product - limit)));
    }
  }

  At at(double[] x, double[] multipliers, double beta, double damping) {
    return new At(rows.apply(x), multipliers, beta, damping);
  }

  /** The worst violation of a constraint, relative to the size of its terms, or to the floor. */
  double violation(double[] x, double floor) {
    double[] sizes = new double[count()];
    rows.forEach((k, j, entry) -> sizes[k] += Math.abs(entry * x[j]));
    double[] products = rows.apply(x);
    return Vectors.maxAbs(
        Vectors.of(
            count(),
            k ->
                Double.isFinite(prices[k])
                    ? 0
                    : (products[k] - Vectors.clamp(products[k], lower[k], upper[k]))
                        / Math.max(sizes[k], floor)));
  }

  /** Adds Σ curvature·c cᵀ, on the chosen variables. */
  DenseMatrix addHessian(DenseMatrix hessian, At at, int[] variables) {
    Matrix.RowReader reader = rows.reader(new Columns(variables));
    int[] positions = new int[variables.length];
    double[] values = new double[variables.length];
    for (int k = 0; k < count(); k++) {
      int length = at.curvatures[k] == 0 ? 0 : reader.read(k, positions, values);
      for (int a = 0; a < length * length; a++) {
        hessian.add(
            positions[a / length],
            positions[a % length],
            at.curvatures[k] * values[a / length] * values[a % length]);
      }
    }
    return hessian;
  }

  /** Whether the general solver proves that the constraints and the bounds exclude each other. */
  boolean areInfeasible(CoefficientPenalty penalty) {
    int[] hard = Vectors.where(count(), k -> Double.isInfinite(prices[k]));
    if (hard.length == 0 || Arrays.stream(hard).anyMatch(k -> lower[k] > upper[k])) {
      return hard.length > 0;
    }
    SparseMatrix.Builder matrix = new SparseMatrix.Builder();
    rows.forEach(
        (k, j, entry) -> {
          if (Double.isInfinite(prices[k])) {
            matrix.add(Arrays.binarySearch(hard, k), j, entry);
          }
        });
    Values floor =
        new Values(
            penalty.nearestInDomain(Vectors.filled(penalty.size(), Double.NEGATIVE_INFINITY)));
    Values ceiling =
        new Values(
            penalty.nearestInDomain(Vectors.filled(penalty.size(), Double.POSITIVE_INFINITY)));
    LocalPlatform platform = new LocalPlatform();
    Options options = Options.defaults().withTolerance(1e-8).withMaxIterations(20_000);
    try (Engine<UserBlock> engine =
        platform.of(
            List.of(
                new UserBlock(
                    new Box(floor, ceiling), matrix.build(hard.length, penalty.size()))))) {
      Coupling limits =
          new Coupling.Between(Vectors.select(lower, hard), Vectors.select(upper, hard));
      return new Loop(options, platform.meter(), false)
              .run(new BlockSolver(engine, limits, options, BlockSolver.Advice.NONE))
              .status()
          == Status.INFEASIBLE;
    }
  }
}
