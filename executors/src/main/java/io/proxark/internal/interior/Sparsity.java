package io.proxark.internal.interior;

import io.proxark.internal.linalg.Ldl;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The pattern of a block's part of Newton's matrix. All rows of one model share it.
 *
 * <p>Its nodes are the variables, the equations, the cones' rows, two for each second-order cone,
 * and last the border: the shared unknowns that the block touches. Its entries are P's lower
 * triangle, G, and the border's.
 *
 * @param agrees whether the border holds shared variables w, tied by the last equations Ax − w = 0;
 *     otherwise it holds the multipliers of Σ A_i x_i
 * @param curved the number of P's entries
 * @param own the number of entries off the border
 */
public record Sparsity(
    int variables,
    int equations,
    Cones cones,
    int shared,
    boolean agrees,
    int[] rowOf,
    int[] columnOf,
    int curved,
    int own,
    Ldl ldl)
    implements Serializable {
  /** Makes members, and analyses each pattern once. For one thread. */
  public static final class Cache {
    private final Map<List<Object>, Optional<Sparsity>> known = new HashMap<>();
    private final double mostWork;

    private final boolean damped;

    private Cache(double mostWork, boolean damped) {
      this.mostWork = mostWork;
      this.damped = damped;
    }

    /** A factor may take that many products. */
    public Cache(double mostWork) {
      this(mostWork, false);
    }

    /** For any size. */
    public Cache() {
      this(Double.POSITIVE_INFINITY);
    }

    /**
     * For members that are solved one by one, {@link Member#damped}, and eliminate their border.
     */
    public static Cache damped() {
      return new Cache(Double.POSITIVE_INFINITY, true);
    }

    /** None if its factor would cost too much. */
    public Optional<Sparsity> of(ConeProgram program, SparseMatrix a, boolean agrees) {
      List<Object> key =
          new ArrayList<>(
              List.of(agrees, program.equations(), IntBuffer.wrap(program.cones().secondOrder())));
      for (SparseMatrix matrix : List.of(program.p(), program.g(), a)) {
        key.add(IntBuffer.wrap(matrix.starts()));
        key.add(IntBuffer.wrap(matrix.indices()));
      }
      return known.computeIfAbsent(key, same -> analyse(program, a, agrees, this));
    }
  }

  private static Optional<Sparsity> analyse(
      ConeProgram program, SparseMatrix a, boolean agrees, Cache kind) {
    IntStream.Builder rows = IntStream.builder();
    IntStream.Builder columns = IntStream.builder();
    visit(
        program,
        a,
        agrees,
        (i, j, value) -> {
          rows.add(i);
          columns.add(j);
        });
    int[] rowOf = rows.build().toArray();
    int[] columnOf = columns.build().toArray();
    int n = program.q().length;
    int equations = program.equations() + (agrees ? a.rows() : 0);
    int[] starts = program.cones().starts();
    IntStream.Builder allRows = IntStream.builder();
    IntStream.Builder allColumns = IntStream.builder();
    Arrays.stream(rowOf).forEach(allRows);
    Arrays.stream(columnOf).forEach(allColumns);
    int node = n + equations + program.cones().size();
    for (int k = 0; k + 1 < starts.length; k++, node += 2) {
      for (int i = n + equations + starts[k]; i < n + equations + starts[k + 1]; i++) {
        allRows.add(node).add(node + 1);
        allColumns.add(i).add(i);
      }
    }
    int border = node;
    return Ldl.of(
            border + a.rows(),
            kind.damped ? border + a.rows() : border,
            allRows.build().toArray(),
            allColumns.build().toArray(),
            kind.mostWork)
        .map(
            ldl ->
                new Sparsity(
                    n,
                    equations,
                    program.cones(),
                    a.rows(),
                    agrees,
                    rowOf,
                    columnOf,
                    (int) Arrays.stream(rowOf).filter(i -> i < n).count(),
                    (int) Arrays.stream(rowOf).filter(i -> i < border).count(),
                    ldl));
  }

  private static void visit(
      ConeProgram program, SparseMatrix a, boolean agrees, Matrix.EntryVisitor entry) {
    int n = program.q().length;
    int agreements = agrees ? a.rows() : 0;
    int border = n + agreements + program.h().length + 2 * program.cones().secondOrder().length;
    program
        .p()
        .forEach(
            (i, j, value) -> {
              if (j <= i) {
                entry.visit(i, j, value);
              }
            });
    program
        .g()
        .forEach(
            (i, j, value) ->
                entry.visit(n + i + (i < program.equations() ? 0 : agreements), j, value));
    a.forEach(
        (i, j, value) -> entry.visit((agrees ? n + program.equations() : border) + i, j, value));
    for (int i = 0; i < agreements; i++) {
      entry.visit(border + i, n + program.equations() + i, -1);
    }
  }

  /** The entries of a program that has this pattern. */
  double[] entries(ConeProgram program, SparseMatrix a) {
    DoubleBuffer entries = DoubleBuffer.allocate(rowOf.length);
    visit(program, a, agrees, (i, j, value) -> entries.put(value));
    return entries.array();
  }

  /** Its (−q, h), by node. */
  double[] right(ConeProgram program) {
    double[] right = Arrays.copyOf(Vectors.times(-1, program.q()), size());
    System.arraycopy(program.h(), 0, right, variables, program.equations());
    System.arraycopy(program.h(), program.equations(), right, firstCone(), cones.size());
    return right;
  }

  int firstCone() {
    return variables + equations;
  }

  /** The nodes that are variables or rows. */
  int local() {
    return firstCone() + cones.size();
  }

  int border() {
    return local() + 2 * cones.secondOrder().length;
  }

  int size() {
    return border() + shared;
  }

  /** The numbers in a point and in a factor. */
  public int footprint() {
    return pointSize() + ldl.size();
  }

  /** The length of a point: v by node, and then the slacks s. */
  int pointSize() {
    return size() + cones.size();
  }

  /** The part of a vector by node that belongs to the cones. */
  double[] onCones(double[] all) {
    return Arrays.copyOfRange(all, firstCone(), local());
  }

  /** The vector by node that is 0 off the cones. */
  double[] fromCones(double[] part) {
    double[] all = new double[size()];
    System.arraycopy(part, 0, all, firstCone(), part.length);
    return all;
  }
}
