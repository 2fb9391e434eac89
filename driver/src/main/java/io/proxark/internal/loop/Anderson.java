package io.proxark.internal.loop;

import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.DoubleSupplier;

/**
 * Anderson acceleration: the next point is the mix of recent T(w) whose residuals cancel best. A
 * mixed point is kept only if its own residual, in the method's norm, did not grow.
 */
final class Anderson implements Accelerator {
  /** Bounds the weights by about 1/√this, where residuals are nearly equal. */
  private static final double REGULARIZATION = 1e-8;

  private static final int FIRST_EPOCH = 4;

  /**
   * {@code products} has the inner products with the entries before it, newest first, after its
   * own.
   */
  private record Entry(Iterate next, List<Square> residual, double[] products) {}

  private final Splitting problem;
  private final int memory;

  /** Newest first. */
  private final List<Entry> entries = new ArrayList<>();

  private boolean mixed;
  private int steps;
  private int nextInvitation = FIRST_EPOCH;

  Anderson(Splitting problem, int memory) {
    this.problem = problem;
    this.memory = memory;
  }

  @Override
  public DoubleFunction<Iterate> observe(Iterate w, Iterate next, List<Square> residual) {
    List<DoubleSupplier> products =
        entries.stream().map(entry -> Square.inner(residual, entry.residual())).toList();
    return norm -> {
      steps++;
      if (mixed && !(norm * norm <= entries.get(0).products()[0])) {
        Iterate safe = entries.get(0).next();
        reset();
        return safe;
      }
      double[] row =
          Vectors.of(
              products.size() + 1, k -> k == 0 ? norm * norm : products.get(k - 1).getAsDouble());
      entries.add(0, new Entry(problem.store(next), residual, row));
      Iterate mix = mix();
      if (entries.size() > memory) {
        entries.remove(memory);
      }
      return mix;
    };
  }

  /** Minimizes ‖g_0 + Σ c_k (g_k − g_0)‖² over c, with g_0 the newest residual. */
  private Iterate mix() {
    int count = entries.size() - 1;
    DenseMatrix system =
        DenseMatrix.of(
            count,
            count,
            (k, l) ->
                (product(k + 1, l + 1) - product(0, l + 1)) - (product(k + 1, 0) - product(0, 0)));
    for (int k = 0; k < count; k++) {
      system.add(k, k, REGULARIZATION * product(k + 1, k + 1));
    }
    Optional<Cholesky> factor = Cholesky.of(system);
    Iterate newest = entries.get(0).next();
    mixed = count > 0 && factor.isPresent();
    Iterate mix = newest;
    if (mixed) {
      double[] weights =
          factor.get().solve(Vectors.of(count, k -> product(0, 0) - product(0, k + 1)));
      for (int k = 0; k < count; k++) {
        mix = mix.plus(weights[k], entries.get(k + 1).next().minus(newest));
      }
    }
    return mix;
  }

  private double product(int k, int l) {
    return entries.get(Math.min(k, l)).products()[Math.abs(k - l)];
  }

  /** At ever longer intervals. */
  @Override
  public boolean invitesRebalancing() {
    boolean due = steps >= nextInvitation;
    if (due) {
      nextInvitation = steps + Math.max(FIRST_EPOCH, steps / 3);
    }
    return due;
  }

  @Override
  public void reset() {
    entries.clear();
    mixed = false;
  }

  @Override
  public List<Vec> retained() {
    List<Vec> all = new ArrayList<>();
    for (Entry entry : entries) {
      all.addAll(entry.next().vectors());
      entry.residual().forEach(term -> all.add(term.vector()));
    }
    return all;
  }
}
