package io.proxark.internal.block;

import io.proxark.internal.function.Faceted;
import io.proxark.internal.function.Separable;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Lookup;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.SparseSymmetric;
import io.proxark.internal.linalg.Transposed;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import io.proxark.spi.ConvexFunction;
import io.proxark.spi.LinearOperator;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * How a block responds to a multiplier λ, with x = prox(ρ, centre + Aᵀλ/ρ). It fills no register.
 *
 * @param withMetric whether A J Aᵀ is wanted too, where J is the Jacobian of that prox
 */
public record Sensitivity(double rho, Operand centre, double[] multiplier, boolean withMetric)
    implements Round.Task<Block, Sensitivity.Sums> {
  /** ‖x − centre‖², ‖x‖², A x, and A J Aᵀ or zero. */
  public record Sums(double move, double size, double[] image, SparseSymmetric metric)
      implements Serializable {
    public Sums plus(Sums other) {
      return new Sums(
          move + other.move,
          size + other.size,
          Vectors.plus(image, other.image),
          metric.plus(1, other.metric));
    }
  }

  /** Aᵀ for reading and for products, and the constraints that the block has entries in. */
  private record Layout(LinearOperator columns, LinearOperator products, Columns touched) {
    static Layout of(LinearOperator operator) {
      LinearOperator columns = new Transposed(operator).readable();
      if (!(columns instanceof SparseMatrix sparse)) {
        return new Layout(columns, columns, Columns.all(operator.rows()));
      }
      boolean[] touched = new boolean[operator.rows()];
      Arrays.stream(sparse.indices()).forEach(i -> touched[i] = true);
      return new Layout(
          columns,
          Lookup.ifSuited(columns),
          new Columns(Vectors.where(touched.length, i -> touched[i])));
    }
  }

  /** The relative move in one coordinate: it leaves J four digits, and seldom crosses a kink. */
  private static final double NUDGE = 1e-12;

  /** The same for a whole vector, whose prox may be less exact. */
  private static final double PUSH = 1e-7;

  /** Whether the function is piecewise linear, with a J that costs no more than its prox. */
  public static boolean isCheapFor(ConvexFunction function) {
    return function instanceof Faceted
        || (function instanceof Separable terms && terms.isPolyhedral());
  }

  @Override
  public Sums run(Block any, Memory memory) {
    Block block = any instanceof ScaledBlock user ? user.scaled() : any;
    FunctionBlock plain = block instanceof FunctionBlock known ? known : null;
    Layout layout =
        plain == null
            ? Layout.of(block.operator())
            : memory.spare("columns", plain.key(), () -> Layout.of(block.operator()));
    LinearOperator columns = layout.columns;
    UnaryOperator<double[]> prox =
        at ->
            plain != null
                ? plain.function().prox(rho, at)
                : block.minimize(new Subproblem(0, Program.NOTHING, rho, at, at, PUSH), memory).x();
    double[] from = centre.evaluate(memory, columns.rows());
    double[] v = Vectors.addTo(layout.products.apply(Vectors.times(1 / rho, multiplier)), 1, from);
    double[] x = prox.apply(v);
    ConvexFunction function = plain != null && columns instanceof Matrix ? plain.function() : null;
    SparseSymmetric metric;
    if (!withMetric) {
      metric = SparseSymmetric.zero(multiplier.length);
    } else if (function instanceof Separable terms) {
      metric = byCoordinate(terms, (Matrix) columns, layout.touched, v, x);
    } else if (function instanceof Faceted sets) {
      FaceSum sum = new FaceSum((Matrix) columns, layout.touched, x);
      sets.visitFace(x, sum);
      metric = sum.matrix();
    } else {
      metric = byConstraint(prox, columns, layout.touched.indices(), v, x);
    }
    double move = 0;
    double size = 0;
    for (int j = 0; j < x.length; j++) {
      move += (x[j] - from[j]) * (x[j] - from[j]);
      size += x[j] * x[j];
    }
    return new Sums(move, size, layout.products.adjoint(x), metric);
  }

  private SparseSymmetric byCoordinate(
      Separable terms, Matrix columns, Columns touched, double[] v, double[] x) {
    int m = touched.count();
    Gram gram = new Gram(m);
    Matrix.RowReader reader = columns.reader(touched);
    int[] positions = new int[m];
    double[] values = new double[m];
    for (int j = 0; j < x.length; j++) {
      double moved = v[j] + NUDGE * (Math.abs(v[j]) + Math.abs(x[j])) + Double.MIN_NORMAL;
      double slope = (terms.prox(j, rho, moved) - x[j]) / (moved - v[j]);
      if (slope > 0) {
        gram.add(Math.min(1, slope), positions, values, reader.read(j, positions, values));
      }
    }
    return gram.within(columns.columns(), touched.indices());
  }

  /** A difference of the prox along each row of A. */
  private static SparseSymmetric byConstraint(
      UnaryOperator<double[]> prox, LinearOperator columns, int[] rows, double[] v, double[] x) {
    int m = columns.columns();
    double size = Vectors.norm(v) + Vectors.norm(x);
    double[] metric = new double[rows.length * rows.length];
    for (int k = 0; k < rows.length; k++) {
      double[] row =
          columns.apply(Vectors.with(new double[m], new int[] {rows[k]}, new double[] {1}));
      double length = Vectors.norm(row);
      if (length > 0) {
        double push = PUSH * (size > 0 ? size : 1) / length;
        double[] change = columns.adjoint(Vectors.minus(prox.apply(Vectors.plus(v, push, row)), x));
        System.arraycopy(
            Vectors.times(1 / push, Vectors.select(change, rows)),
            0,
            metric,
            k * rows.length,
            rows.length);
      }
    }
    return SparseSymmetric.of(m, rows, DenseMatrix.square(metric).symmetricPart().values());
  }
}
