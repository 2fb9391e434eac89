package io.proxark.internal.share;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Lbfgs;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.Duality;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.newton.NewtonAlm;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.Schedule;
import io.proxark.internal.newton.Shape;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Program;
import io.proxark.spi.SmoothFunction;
import io.proxark.spi.TwiceSmoothFunction;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A user's smooth function of the shared variables and then its own, as a function of the shared
 * ones alone: its own are minimized out. Its Hessian is the Schur complement, or else differences
 * of its gradient.
 */
public record UserShare(SmoothFunction function, int shared, int own, Budget budget)
    implements Share, Serializable {
  /** How many numbers its sums have before the gradient, as {@link #look} lists them. */
  public static final int SCALARS = 2;

  /** Its own variables are solved for to this accuracy, so that differences keep their digits. */
  private static final double ACCURACY = 1e-8;

  private static final int MOST_STEPS = 100;

  /** The step of a difference, as a share of the variables' size. */
  private static final double DIFFERENCE = 1e-5;

  /** All its variables, at the shared ones z. The last own ones are a warm start. */
  public double[] complete(double[] z, Memory memory) {
    double[][] last = memory.cached("last point", "", () -> new double[][] {Program.NOTHING});
    double[] known = last[0];
    if (known.length > 0 && Arrays.equals(z, 0, shared, known, 0, shared)) {
      return known;
    }
    double[] warm =
        known.length > 0 ? Arrays.copyOfRange(known, shared, shared + own) : new double[own];
    double[] start = Vectors.concat(z, warm);
    double[] x = start;
    if (own > 0 && function instanceof TwiceSmoothFunction curved) {
      CoefficientPenalty rest =
          CoefficientPenalty.of(
              new double[x.length],
              new double[x.length],
              Vectors.concat(z, Vectors.filled(own, Double.NEGATIVE_INFINITY)),
              Vectors.concat(z, Vectors.filled(own, Double.POSITIVE_INFINITY)),
              List.of());
      x =
          new NewtonAlm(problem(new Term(this::evaluate, at -> hessian(curved, at))), rest, start)
              .solve(ACCURACY, MOST_STEPS);
    } else if (own > 0) {
      SmoothFunction ofOwn =
          (w, gradient) -> {
            double[] whole = new double[shared + own];
            double value = evaluate(Vectors.concat(z, w), whole);
            System.arraycopy(whole, shared, gradient, 0, own);
            return value;
          };
      // In two halves, since L-BFGS compares values, which have half the digits of a gradient.
      double half = Math.sqrt(ACCURACY);
      x = Vectors.concat(z, Lbfgs.minimize(ofOwn, Lbfgs.minimize(ofOwn, warm, half), half));
    }
    last[0] = Double.isFinite(Vectors.sum(x)) ? x : known;
    return x;
  }

  /**
   * Tells shares apart by their value at one point. It is rounded, so that the order of a sum does
   * not matter.
   */
  public long fingerprint() {
    return Float.hashCode((float) evaluate(Vectors.probe(shared + own), new double[shared + own]));
  }

  private double evaluate(double[] x, double[] gradient) {
    return function.evaluate(x, gradient);
  }

  private DenseMatrix hessian(TwiceSmoothFunction curved, double[] x) {
    double[][] rows = curved.hessian(x);
    require(
        rows.length == x.length && Arrays.stream(rows).allMatch(row -> row.length == x.length),
        "the Hessian of {} must have {} rows and columns: the shared variables, and then its own",
        function.getClass().getName(),
        x.length);
    return DenseMatrix.ofAny(rows).symmetricPart();
  }

  private Term reduced(Memory memory) {
    SmoothFunction reduced =
        (z, gradient) -> {
          double[] whole = new double[shared + own];
          double value = evaluate(complete(z, memory), whole);
          System.arraycopy(whole, 0, gradient, 0, shared);
          return value;
        };
    return new Term(
        reduced,
        z ->
            function instanceof TwiceSmoothFunction curved
                ? complement(hessian(curved, complete(z, memory)))
                : differences(reduced, z));
  }

  /** H_zz − H_zw H_ww⁻¹ H_wz. */
  private DenseMatrix complement(DenseMatrix whole) {
    int[] mine = IntStream.range(shared, shared + own).toArray();
    Cholesky factor = Cholesky.ofSemidefinite(whole.principal(mine));
    double[][] halves =
        IntStream.range(0, shared)
            .mapToObj(j -> factor.solveLower(Vectors.select(whole.row(j), mine)))
            .toArray(double[][]::new);
    return DenseMatrix.of(
        shared, shared, (i, j) -> whole.get(i, j) - Vectors.dot(halves[i], halves[j]));
  }

  /** Their noise can make the matrix indefinite, so negative eigenvalues are cut off. */
  private DenseMatrix differences(SmoothFunction reduced, double[] z) {
    double[] here = new double[shared];
    reduced.evaluate(z, here);
    double step = DIFFERENCE * (Vectors.maxAbs(z) > 0 ? Vectors.maxAbs(z) : 1);
    double[][] rows = new double[shared][shared];
    for (int j = 0; j < shared; j++) {
      reduced.evaluate(Vectors.with(z, new int[] {j}, new double[] {z[j] + step}), rows[j]);
      rows[j] = Vectors.times(1 / step, Vectors.minus(rows[j], here));
    }
    DenseMatrix found = DenseMatrix.ofAny(rows).symmetricPart();
    return Double.isFinite(Vectors.sum(found.values()))
        ? SymmetricEigen.of(found).map(value -> Math.max(0, value))
        : found;
  }

  /** A function with its Hessian, for Newton's method. */
  private record Term(SmoothFunction function, Function<double[], DenseMatrix> second)
      implements SmoothTerm {
    @Override
    public Point evaluate(double[] x, HessianRequest request) {
      double[] gradient = new double[x.length];
      double value = function.evaluate(x, gradient);
      double varying = Math.abs(Vectors.dot(gradient, x));
      return new Point(
          x,
          value,
          gradient,
          request.isNone() ? null : hessian(x, request),
          1,
          0,
          new Duality(value, varying, varying, 0, 0, 0, 0, 0, 0, false));
    }

    @Override
    public DenseMatrix hessian(double[] x, HessianRequest request) {
      return second.apply(x).principal(request.variables());
    }

    @Override
    public Metric.Products products(double[] x, int[] variables) {
      DenseMatrix part = hessian(x, new HessianRequest(variables, 1));
      return new Metric.Products(part.diagonal(), part::apply);
    }
  }

  private NewtonAlm.Problem problem(Term term) {
    Shape shape = new Shape(1, 1, false, false, false, false);
    return new NewtonAlm.Problem(term, shape, budget, new Schedule(shape), 0);
  }

  @Override
  public NewtonAlm.Problem problem(Memory memory) {
    return problem(reduced(memory));
  }

  /**
   * The sums are f_i and Σ |x_j ∇_j f_i|; then, in the shared variables, the gradient and its
   * squares; and last the squared gradient in its own.
   */
  @Override
  public Look look(double[] z, HessianRequest request, Memory memory) {
    double[] x = complete(z, memory);
    double[] whole = new double[x.length];
    double value = evaluate(x, whole);
    double[] gradient = Arrays.copyOf(whole, shared);
    double[] sums =
        Stream.of(
                gradient,
                Vectors.times(gradient, gradient),
                new double[] {Vectors.dot(whole, shared, whole, shared, own)})
            .reduce(new double[] {value, Vectors.sumAbs(Vectors.times(x, whole))}, Vectors::concat);
    DenseMatrix hessian = request.isNone() ? null : reduced(memory).hessian(z, request);
    return new Look(
        sums, new Point(z, value, gradient, hessian, 1, 0, Duality.ofPenalty(value, 0, 0)));
  }
}
