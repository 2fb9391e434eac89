package io.proxark.internal.interior;

import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * xᵀPx/2 + qᵀx + constant, where Gx + s = h for an s that is 0 in the first rows, the equations,
 * and in the cones after them. P is positive semidefinite, and has both triangles.
 */
public record ConeProgram(
    SparseMatrix p,
    double[] q,
    double constant,
    SparseMatrix g,
    double[] h,
    int equations,
    Cones cones)
    implements Programmed {
  /** A point is inside if no row is off by more than this share of the largest one's terms. */
  private static final double SLACK = 1e-7;

  @Override
  public void state(ProgramBuilder program, int[] x, double factor) {
    program.quadratic(factor, p, x);
    for (int j = 0; j < x.length; j++) {
      program.cost(x[j], factor * q[j], 0);
    }
    program.constant(factor * constant);
    int linear = equations + cones.orthant();
    program.rows(
        SparseMatrix.ofRows(g, IntStream.range(0, linear).toArray()),
        x,
        Vectors.of(linear, i -> i < equations ? h[i] : Double.NEGATIVE_INFINITY),
        Arrays.copyOf(h, linear));
    SparseMatrix conic = SparseMatrix.ofRows(g, IntStream.range(linear, h.length).toArray());
    Arrays.setAll(conic.values(), k -> -conic.values()[k]);
    program.cones(conic, x, Arrays.copyOfRange(h, linear, h.length), cones.secondOrder());
  }

  @Override
  public double cost(double[] x) {
    return Vectors.dot(x, p.apply(x)) / 2 + Vectors.dot(q, x) + constant;
  }

  @Override
  public double value(double[] x) {
    double[] s = Vectors.minus(h, g.apply(x));
    double[] sizes = Vectors.map(h, Math::abs);
    double largest = Vectors.maxAbs(x);
    g.forEach((i, j, entry) -> sizes[i] += Math.abs(entry) * largest);
    int[] starts = cones.starts();
    boolean inside =
        IntStream.range(0, equations + cones.orthant())
            .allMatch(i -> (i < equations ? Math.abs(s[i]) : -s[i]) <= SLACK * sizes[i]);
    for (int k = 0; k + 1 < starts.length; k++) {
      int head = equations + starts[k];
      int end = equations + starts[k + 1];
      inside &=
          Vectors.norm(Arrays.copyOfRange(s, head + 1, end)) - s[head]
              <= SLACK * Vectors.norm(Arrays.copyOfRange(sizes, head, end));
    }
    return inside ? cost(x) : Double.POSITIVE_INFINITY;
  }

  @Override
  public boolean accepts(int length) {
    return length == q.length;
  }
}
