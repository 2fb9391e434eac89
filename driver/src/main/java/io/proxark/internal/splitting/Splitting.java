package io.proxark.internal.splitting;

import io.proxark.internal.block.Block;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Lanczos;
import io.proxark.internal.linalg.Transposed;
import io.proxark.internal.round.Round;
import io.proxark.spi.ConvexFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A problem as a method sees it: minimize Σ f_i(x_i) subject to Σ A_i x_i = b.
 *
 * @param space where b and the multiplier live
 * @param constraints the length of each u_i
 * @param overlap the largest number of blocks that one constraint involves
 * @param dual for a method that takes it instead of b: the g of min max f(x) − λᵀAx − g(λ)
 */
public record Splitting(
    Workspace workspace,
    List<Part> parts,
    Space space,
    int constraints,
    Vec b,
    int overlap,
    @Nullable ConvexFunction dual) {

  public Part part(int index) {
    return parts.get(index);
  }

  /** K. */
  public int blocks() {
    return parts.stream().mapToInt(Part::count).sum();
  }

  /** One value for each part, in order. */
  public <T> List<T> each(IntFunction<T> value) {
    List<T> values = new ArrayList<>(parts.size());
    for (int i = 0; i < parts.size(); i++) {
      values.add(value.apply(i));
    }
    return values;
  }

  /** Σ u_i. */
  public Vec total(List<Vec> u) {
    Vec sum = Vec.ZERO;
    for (int i = 0; i < u.size(); i++) {
      sum = sum.plus(part(i).total(u.get(i)));
    }
    return sum;
  }

  /** r = Σ u_i − b. */
  public Vec residual(List<Vec> u) {
    return total(u).minus(b);
  }

  /** weight·‖v‖² for a vector of the constraint's shape, as a term of a method's norm. */
  public Square square(double weight, Vec vector) {
    return new Square(weight, space, vector);
  }

  /** A function of a constraint vector that the driver computes when it is needed. */
  public Vec onDriver(Vec vector, UnaryOperator<double[]> function) {
    return Vec.lazy(() -> function.apply(vector.value(constraints)));
  }

  public Iterate store(Iterate w) {
    return new Iterate(
        each(i -> part(i).space().store(w.x(i))),
        each(i -> part(i).space().store(w.u(i))),
        space.store(w.multiplier()));
  }

  /** ‖Σ A_i A_iᵀ‖ over some parts, from below, by one round for each Lanczos step. */
  public double squaredNorm(List<Part> over) {
    return Lanczos.largestEigenvalue(
        constraints,
        y ->
            sum(
                over,
                (block, memory) -> block.operator().apply(block.operator().adjoint(y)),
                constraints));
  }

  /** A Aᵀ, in one round. */
  public DenseMatrix outerGram() {
    long size = (long) constraints * constraints;
    return DenseMatrix.square(
        sum(
            parts,
            (block, memory) -> Gram.ofColumns(new Transposed(block.operator())).values(),
            size));
  }

  private static double[] sum(List<Part> over, Round.Task<Block, double[]> task, long size) {
    return over.stream().map(part -> part.ask(task, size)).reduce(Vec.ZERO, Vec::plus).value(0);
  }
}
