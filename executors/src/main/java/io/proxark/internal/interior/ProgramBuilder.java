package io.proxark.internal.interior;

import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Collects the variables, the costs and the constraints of a {@link ConeProgram}. */
public final class ProgramBuilder {
  private final SparseMatrix.Builder curvature = new SparseMatrix.Builder();
  private final SparseMatrix.Builder costs = new SparseMatrix.Builder();
  private final SparseMatrix.Builder rows = new SparseMatrix.Builder();
  private final List<Double> lower = new ArrayList<>();
  private final List<Double> upper = new ArrayList<>();
  private final SparseMatrix.Builder coneRows = new SparseMatrix.Builder();
  private final List<Double> offsets = new ArrayList<>();
  private final List<Integer> cones = new ArrayList<>();
  private int variables;
  private double constant;

  /** The numbers of so many new variables. */
  public int[] variables(int count) {
    variables += count;
    return IntStream.range(variables - count, variables).toArray();
  }

  /** Adds cost·x_j + curve/2·x_j². */
  public void cost(int j, double cost, double curve) {
    costs.add(0, j, cost);
    if (curve != 0) {
      curvature.add(j, j, curve);
    }
  }

  /** Adds factor/2·xᵀPx. */
  void quadratic(double factor, Matrix p, int[] x) {
    p.forEach(
        (i, j, value) -> {
          if (value != 0) {
            curvature.add(x[i], x[j], factor * value);
          }
        });
  }

  void constant(double value) {
    constant += value;
  }

  /** least ≤ Σ entries_k·x_k ≤ most. */
  public void row(double least, double most, int[] x, double... entries) {
    for (int k = 0; k < x.length; k++) {
      rows.add(lower.size(), x[k], entries[k]);
    }
    lower.add(least);
    upper.add(most);
  }

  /** least ≤ Ax ≤ most. Gives the number of the first of these rows. */
  public int rows(Matrix a, int[] x, double[] least, double[] most) {
    int first = lower.size();
    a.forEach(
        (i, j, value) -> {
          if (value != 0) {
            rows.add(first + i, x[j], value);
          }
        });
    Arrays.stream(least).forEach(lower::add);
    Arrays.stream(most).forEach(upper::add);
    return first;
  }

  /** New variables that equal Ax − b. */
  int[] image(Matrix a, int[] x, double[] b) {
    int first = rows(a, x, b, b);
    int[] image = variables(b.length);
    for (int i = 0; i < b.length; i++) {
      rows.add(first + i, image[i], -1);
    }
    return image;
  }

  /** Ax + b lies in second-order cones of these sizes. */
  void cones(Matrix a, int[] x, double[] b, int... sizes) {
    int first = offsets.size();
    a.forEach(
        (i, j, value) -> {
          if (value != 0) {
            coneRows.add(first + i, x[j], -value);
          }
        });
    Arrays.stream(b).forEach(offsets::add);
    Arrays.stream(sizes).forEach(cones::add);
  }

  /** Of all rows so far, in their order. */
  public Limits limits() {
    return new Limits(Vectors.of(lower.size(), lower::get), Vectors.of(upper.size(), upper::get));
  }

  /** The function of the first so many variables, with the others minimized out. */
  public ConeProgram build() {
    Limits limits = limits();
    SparseMatrix all = rows.build(lower.size(), variables);
    int[] direct =
        IntStream.concat(Arrays.stream(limits.equations()), Arrays.stream(limits.atMost()))
            .toArray();
    int[] flipped = limits.atLeast();
    SparseMatrix below = SparseMatrix.ofRows(all, flipped);
    Arrays.setAll(below.values(), k -> -below.values()[k]);
    int equations = limits.equations().length;
    return new ConeProgram(
        curvature.build(variables, variables),
        costs.build(1, variables).adjoint(new double[] {1}),
        constant,
        SparseMatrix.stacked(
            List.of(
                SparseMatrix.ofRows(all, direct), below, coneRows.build(offsets.size(), variables)),
            variables),
        Vectors.concat(
            Vectors.concat(
                Vectors.select(limits.upper(), direct),
                Vectors.times(-1, Vectors.select(limits.lower(), flipped))),
            Vectors.of(offsets.size(), offsets::get)),
        equations,
        new Cones(
            direct.length + flipped.length - equations,
            cones.stream().mapToInt(Integer::intValue).toArray()));
  }
}
