package io.proxark.internal.interior;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.function.AffineSet;
import io.proxark.internal.function.Box;
import io.proxark.internal.function.Derived;
import io.proxark.internal.function.DiagonalQuadratic;
import io.proxark.internal.function.ElasticNet;
import io.proxark.internal.function.GroupL2;
import io.proxark.internal.function.HalfSpace;
import io.proxark.internal.function.L1Ball;
import io.proxark.internal.function.L2Ball;
import io.proxark.internal.function.L2Norm;
import io.proxark.internal.function.LinfNorm;
import io.proxark.internal.function.Quadratic;
import io.proxark.internal.function.QuadraticForm;
import io.proxark.internal.function.SecondOrderCone;
import io.proxark.internal.function.SeparableSum;
import io.proxark.internal.function.Simplex;
import io.proxark.internal.function.TotalVariation;
import io.proxark.internal.function.Transformed;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;
import io.proxark.spi.LinearOperator;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** States functions as cone programs. */
public final class ConeForm {
  private static final double FREE = Double.POSITIVE_INFINITY;

  private ConeForm() {}

  /** The function's own variables come first. */
  public static ConeProgram of(ConvexFunction function, int variables) {
    if (function instanceof ConeProgram program) {
      return program;
    }
    ProgramBuilder program = new ProgramBuilder();
    state(function, program, program.variables(variables), 1);
    return program.build();
  }

  /**
   * xᵀPx/2 + qᵀx, where lower ≤ Ax ≤ upper, and Cx + d lies in second-order cones of these sizes.
   */
  public static ConeProgram of(
      Matrix p, double[] q, Matrix a, Box limits, Matrix c, double[] d, int[] sizes) {
    int n = q.length;
    require(
        p.rows() == n && p.columns() == n && a.columns() == n && c.columns() == n,
        "q has {} entries, so P must be square of that order, and A and C must have as many"
            + " columns",
        n);
    require(
        limits.accepts(a.rows()), "A has {} rows, but there are more or fewer limits", a.rows());
    require(
        c.rows() == d.length
            && Arrays.stream(sizes).allMatch(size -> size > 0)
            && Arrays.stream(sizes).asLongStream().sum() == d.length,
        "C has {} rows, so d needs as many entries, and the cones' sizes must add up to that",
        c.rows());
    ProgramBuilder builder = new ProgramBuilder();
    int[] x = builder.variables(n);
    builder.quadratic(1, p, x);
    Checks.finite("q", q);
    IntStream.range(0, n).forEach(j -> builder.cost(j, q[j], 0));
    builder.rows(a, x, limits.lower().expand(a.rows()), limits.upper().expand(a.rows()));
    builder.cones(c, x, Checks.finite("d", d), sizes);
    ConeProgram program = builder.build();
    checkConvex(program.p());
    return program;
  }

  /** Only the variables that share a term need a factor. */
  private static void checkConvex(SparseMatrix p) {
    BitSet tied = new BitSet();
    p.forEach(
        (i, j, value) -> {
          if (i != j || value < 0) {
            tied.set(i);
            tied.set(j);
          }
        });
    int[] some = tied.stream().toArray();
    Checks.fitsInMemory("the test that P is convex", 4.0 * some.length * some.length);
    DenseMatrix part = DenseMatrix.zeros(some.length, some.length);
    p.forEach(
        (i, j, value) -> {
          if (tied.get(i)) {
            part.add(Arrays.binarySearch(some, i), Arrays.binarySearch(some, j), value);
          }
        });
    if (some.length > 0) {
      Quadratic.checkConvex(part);
    }
  }

  /** An operator's entries, found by products if it cannot be read. */
  public static SparseMatrix entries(LinearOperator operator) {
    if (operator instanceof SparseMatrix sparse) {
      return sparse;
    }
    SparseMatrix.Builder entries = new SparseMatrix.Builder();
    Matrix.EntryVisitor nonzeros =
        (i, j, value) -> {
          if (value != 0) {
            entries.add(i, j, value);
          }
        };
    if (operator instanceof Matrix matrix) {
      matrix.forEach(nonzeros);
    } else {
      for (int j = 0; j < operator.columns(); j++) {
        double[] unit = new double[operator.columns()];
        unit[j] = 1;
        double[] column = operator.apply(unit);
        for (int i = 0; i < column.length; i++) {
          nonzeros.visit(i, j, column[i]);
        }
      }
    }
    return entries.build(operator.rows(), operator.columns());
  }

  /** Adds factor·f(x) to a program. */
  static void state(ConvexFunction f, ProgramBuilder program, int[] x, double factor) {
    int n = x.length;
    if (f instanceof Programmed own) {
      own.state(program, x, factor);
    } else if (f instanceof Derived derived) {
      Transformed rule = derived.rule();
      IntStream.range(0, n)
          .forEach(j -> program.cost(x[j], factor * rule.linear().at(j), factor * rule.ridge()));
      double[] shift = rule.shift().expand(n);
      int[] moved = Vectors.maxAbs(shift) == 0 ? x : program.image(identity(n), x, shift);
      state(rule.function(), program, moved, factor * rule.factor());
    } else if (f instanceof SeparableSum sum) {
      for (int k = 0, from = 0; k < sum.sizes().length; from += sum.sizes()[k++]) {
        state(
            sum.terms().get(k),
            program,
            Arrays.copyOfRange(x, from, from + sum.sizes()[k]),
            factor);
      }
    } else if (!stateCost(f, program, x, factor) && !stateSet(f, program, x)) {
      throw Checks.invalid(
          "a sum, or the block of a row, takes only linear and quadratic costs, norms, and sets"
              + " with linear or second-order limits, but got a {}. Give it a block of its own",
          f.getClass().getSimpleName());
    }
  }

  private static boolean stateCost(
      ConvexFunction f, ProgramBuilder program, int[] x, double factor) {
    int n = x.length;
    if (f instanceof DiagonalQuadratic form) {
      IntStream.range(0, n)
          .forEach(j -> program.cost(x[j], factor * form.linear().at(j), factor * form.weight()));
    } else if (f instanceof QuadraticForm form) {
      double[] q = form.gradient(new double[n]);
      program.quadratic(factor, form.hessian(n), x);
      IntStream.range(0, n).forEach(j -> program.cost(x[j], factor * q[j], 0));
      program.constant(factor * form.value(new double[n]));
    } else if (f instanceof ElasticNet net) {
      for (int j = 0; j < n; j++) {
        program.cost(x[j], 0, factor * net.ridge());
        program.cost(largest(program, x[j]), factor * net.weights().at(j), 0);
      }
    } else if (f instanceof LinfNorm norm) {
      program.cost(largest(program, x), factor * norm.weight(), 0);
    } else if (f instanceof L2Norm norm) {
      program.cost(length(program, x), factor * norm.weight(), 0);
    } else if (f instanceof GroupL2 norm) {
      for (int[] group : Vectors.group(n, n + 1, j -> norm.groupOf()[j])) {
        if (group.length > 0) {
          int[] members = Arrays.stream(group).map(j -> x[j]).toArray();
          program.cost(length(program, members), factor * norm.weight(), 0);
        }
      }
    } else if (f instanceof TotalVariation variation) {
      for (int j = 1; j < n; j++) {
        int[] three = {program.variables(1)[0], x[j], x[j - 1]};
        program.row(0, FREE, three, 1, 1, -1);
        program.row(0, FREE, three, 1, -1, 1);
        program.cost(three[0], factor * variation.weight(), 0);
      }
    } else {
      return false;
    }
    return true;
  }

  private static boolean stateSet(ConvexFunction f, ProgramBuilder program, int[] x) {
    int n = x.length;
    if (f instanceof Box box) {
      program.rows(identity(n), x, box.lower().expand(n), box.upper().expand(n));
    } else if (f instanceof HalfSpace half) {
      program.row(-FREE, half.bound(), x, half.normal());
    } else if (f instanceof AffineSet set) {
      program.rows(set.basis(), x, set.coordinates(), set.coordinates());
    } else if (f instanceof Simplex simplex) {
      program.rows(identity(n), x, new double[n], Vectors.filled(n, FREE));
      program.row(simplex.total(), simplex.total(), x, Vectors.filled(n, 1));
    } else if (f instanceof L1Ball ball) {
      int[] sizes = Arrays.stream(x).map(j -> largest(program, j)).toArray();
      program.row(-FREE, ball.radius(), sizes, Vectors.filled(n, 1));
    } else if (f instanceof L2Ball ball) {
      program.row(-FREE, ball.radius(), new int[] {length(program, x)}, 1);
    } else if (f instanceof SecondOrderCone) {
      program.cones(identity(n), x, new double[n], n);
    } else {
      return false;
    }
    return true;
  }

  /** A new variable that is at least each |x_j|. */
  private static int largest(ProgramBuilder program, int... x) {
    int bound = program.variables(1)[0];
    for (int j : x) {
      program.row(0, FREE, new int[] {bound, j}, 1, 1);
      program.row(0, FREE, new int[] {bound, j}, 1, -1);
    }
    return bound;
  }

  /** A new variable that is at least ‖x‖. */
  private static int length(ProgramBuilder program, int[] x) {
    int[] cone = IntStream.concat(Arrays.stream(program.variables(1)), Arrays.stream(x)).toArray();
    program.cones(identity(cone.length), cone, new double[cone.length], cone.length);
    return cone[0];
  }

  private static Matrix identity(int n) {
    return DiagonalMatrix.identity(n, 1);
  }
}
