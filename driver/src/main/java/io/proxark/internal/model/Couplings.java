package io.proxark.internal.model;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.function.Box;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loss.AugmentedRow;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.newton.Duality;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.Schedule;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.solve.BlockSolver;
import io.proxark.internal.solve.Coupling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The terms that tie features together: linear constraints, and fused differences beside groups.
 * Each is a row c of unit length with the cost price·distance(cᵀx, [lower, upper]); a constraint's
 * price is infinite. They live on the driver, and enter the augmented Lagrangian like the rows of a
 * kinked loss.
 */
public record Couplings(SparseMatrix rows, double[] lower, double[] upper, double[] prices) {
  /** A constraint whose terms all vanish is measured against this share of the spread of η. */
  private static final double SMALLEST_TERMS = 1e-3;

  /** The proof of infeasibility is sought to this tolerance, and for this long. */
  private static final Options PROOF =
      Options.defaults().withTolerance(1e-8).withMaxIterations(20_000);

  public static Couplings of(Design design) {
    ModelSpec spec = design.spec();
    List<ModelSpec.Constraint> terms = new ArrayList<>(spec.constraints());
    double[] links =
        spec.hasCouplings() && !spec.isChained()
            ? spec.links(design.data().features())
            : new double[0];
    for (int f : Vectors.support(links)) {
      terms.add(new ModelSpec.Constraint(new int[] {f, f + 1}, new double[] {-1, 1}, 0, 0));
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
          t < spec.constraints().size()
              ? Double.POSITIVE_INFINITY
              : links[term.features()[0]] * length;
    }
    return new Couplings(rows.build(count, design.units().size()), limits[0], limits[1], limits[2]);
  }

  public int count() {
    return prices.length;
  }

  /** Their augmented Lagrangian. Its β is the schedule's growth times the loss's curvature. */
  public Term term(Design design, Schedule schedule) {
    return new Term(design, schedule, new double[count()], false);
  }

  /** See {@link #term}. */
  public final class Term implements SmoothTerm {
    private final Design design;
    private final Schedule schedule;
    private final double[] multipliers;
    private final boolean stiffened;

    private Term(Design design, Schedule schedule, double[] multipliers, boolean stiffened) {
      this.design = design;
      this.schedule = schedule;
      this.multipliers = multipliers;
      this.stiffened = stiffened;
    }

    /** The array itself. */
    public double[] multipliers() {
      return multipliers;
    }

    /** An interval has a kink at each limit; the one that the multiplier pushes on counts. */
    private List<RowLoss.Terms> at(double[] x) {
      double beta = schedule.growth() * design.curvature();
      double[] products = rows.apply(x);
      List<RowLoss.Terms> all = Stream.generate(() -> new RowLoss.Terms(1)).limit(count()).toList();
      for (int k = 0; k < count(); k++) {
        double shifted = products[k] + multipliers[k] / beta;
        double outside = shifted - Vectors.clamp(shifted, lower[k], upper[k]);
        double side = outside == 0 ? multipliers[k] : outside;
        boolean equation = lower[k] == upper[k];
        if (side != 0 || equation) {
          RowLoss.Terms terms = all.get(k);
          AugmentedRow.smooth(
              products[k] - (side > 0 ? upper[k] : lower[k]),
              equation || side < 0 ? -prices[k] : 0,
              equation || side > 0 ? prices[k] : 0,
              multipliers[k],
              beta,
              schedule.damping(),
              terms);
          if (stiffened) {
            terms.curvature[0] = equation || outside != 0 ? design.curvature() : 0;
          }
        }
      }
      return all;
    }

    private static double[] each(List<RowLoss.Terms> all, ToDoubleFunction<RowLoss.Terms> part) {
      return all.stream().mapToDouble(part).toArray();
    }

    @Override
    public Point evaluate(double[] x, HessianRequest request) {
      List<RowLoss.Terms> all = at(x);
      return new Point(
          x,
          Vectors.sum(each(all, terms -> terms.value - terms.slack - terms.gain)),
          rows.adjoint(each(all, terms -> terms.slope[0])),
          request.isNone() ? null : hessian(x, request),
          0,
          Vectors.sum(each(all, terms -> terms.gain)),
          Duality.ofPenalty(
              Vectors.sum(each(all, terms -> terms.value)),
              Vectors.sumAbs(each(all, terms -> terms.slack)),
              violation(x, design.spread())));
    }

    @Override
    public DenseMatrix hessian(double[] x, HessianRequest request) {
      int order = request.variables().length;
      Matrix.RowReader reader = rows.reader(new Columns(request.variables()));
      int[] positions = new int[order];
      double[] values = new double[order];
      Gram sum = new Gram(order);
      double[] curvatures = each(at(x), terms -> terms.curvature[0]);
      for (int k : Vectors.support(curvatures)) {
        sum.add(curvatures[k], positions, values, reader.read(k, positions, values));
      }
      return sum.matrix();
    }

    @Override
    public Metric.Products products(double[] x, int[] variables) {
      Matrix chosen = TiledMatrix.select(rows, new Columns(variables));
      double[] curvatures = each(at(x), terms -> terms.curvature[0]);
      double[] diagonal = new double[variables.length];
      chosen.addSquares(curvatures, diagonal, 0);
      return new Metric.Products(
          diagonal, v -> chosen.adjoint(Vectors.times(curvatures, chosen.apply(v))));
    }

    /** For a certificate their slopes stay as they are, so that only the loss bends. */
    @Override
    public double[] slopesAlong(double[] x, double[] direction, double[] lengths) {
      return SmoothTerm.super.slopesAlong(
          x, direction, stiffened ? new double[lengths.length] : lengths);
    }

    @Override
    public void updateMultipliers(double[] x) {
      System.arraycopy(each(at(x), terms -> terms.slope[0]), 0, multipliers, 0, count());
    }

    @Override
    public SmoothTerm stiffened(double reach) {
      return new Term(design, schedule, multipliers, true);
    }
  }

  /** The worst violation of a constraint, relative to the size of its terms. */
  public double violation(double[] x, double spread) {
    double[] sizes = new double[count()];
    rows.forEach((k, j, entry) -> sizes[k] += Math.abs(entry * x[j]));
    double[] products = rows.apply(x);
    return Arrays.stream(hard())
        .mapToDouble(
            k ->
                Math.abs(products[k] - Vectors.clamp(products[k], lower[k], upper[k]))
                    / Math.max(sizes[k], SMALLEST_TERMS * spread))
        .max()
        .orElse(0);
  }

  /** Whether no term resists the direction, but for a part of that size. */
  boolean allows(double[] direction, double negligible) {
    double[] products = rows.apply(direction);
    return IntStream.range(0, count())
        .allMatch(
            k ->
                Math.abs(products[k]) <= negligible
                    || Double.isInfinite(products[k] > 0 ? upper[k] : lower[k]));
  }

  private int[] hard() {
    return Vectors.where(count(), k -> Double.isInfinite(prices[k]));
  }

  /** Whether the general solver proves that the constraints and the bounds exclude each other. */
  public boolean areInfeasible(CoefficientPenalty penalty) {
    int[] hard = hard();
    if (hard.length == 0 || Arrays.stream(hard).anyMatch(k -> lower[k] > upper[k])) {
      return hard.length > 0;
    }
    Box bounds = new Box(new Values(penalty.lower()), new Values(penalty.upper()));
    Matrix matrix = TiledMatrix.selectRows(rows, hard);
    Coupling limits =
        new Coupling.Between(Vectors.select(lower, hard), Vectors.select(upper, hard));
    try (Engine<UserBlock> engine =
        new LocalPlatform().of(List.of(new UserBlock(bounds, matrix)))) {
      BlockSolver solver = new BlockSolver(engine, limits, PROOF, BlockSolver.Advice.NONE);
      return new Loop(PROOF, new Meter(), false).run(solver).status() == Status.INFEASIBLE;
    }
  }
}
