package io.proxark.internal.objective;

import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Anderson's acceleration of z ← z + f(z) for a short vector, in a metric that may change. */
final class Mixing {
  private static final int MEMORY = 4;

  /** Steps that are longer than this say little of the map near its fixed point. */
  private static final double LONGEST = 0.5;

  /** The mixture may reach this many plain steps ahead. */
  private static final double FARTHEST = 30;

  private static final double RIDGE = 1e-6;

  /** Each setback after so many halves the steps, which ends a search that only swings. */
  private static final int FREE_SETBACKS = 3;

  /** A step is a setback if it turns back, and is not shorter than this share of the last. */
  private static final double PROGRESS = 0.9;

  private record Step(double[] z, double[] f) {}

  /** Newest first. */
  private final Deque<Step> steps = new ArrayDeque<>();

  private @Nullable Step last;
  private int setbacks;

  /** The next steps are those of another map. */
  void forget() {
    steps.clear();
    last = null;
  }

  /** What the plain steps are multiplied by. */
  double damping() {
    return Math.scalb(1.0, Math.min(0, FREE_SETBACKS - setbacks));
  }

  /** The move from z. The metric is linear, and gives a change that is long the size 1. */
  double[] move(double[] z, double[] f, UnaryOperator<double[]> metric) {
    double[] residual = metric.apply(f);
    if (last != null) {
      double[] before = metric.apply(last.f);
      if (Vectors.dot(before, residual) < 0
          && Vectors.norm(residual) > PROGRESS * Vectors.norm(before)) {
        setbacks++;
      }
    }
    last = new Step(z, f);
    steps.removeIf(
        step ->
            Vectors.maxAbs(metric.apply(Vectors.minus(z, step.z))) > LONGEST
                || Vectors.maxAbs(metric.apply(step.f)) > LONGEST);
    List<Step> known = steps.stream().limit(Math.min(MEMORY, z.length)).toList();
    steps.addFirst(last);
    double[] plain = Vectors.times(damping(), f);
    if (known.isEmpty()) {
      return plain;
    }
    List<double[]> changes =
        known.stream().map(step -> metric.apply(Vectors.minus(f, step.f))).toList();
    DenseMatrix gram =
        DenseMatrix.of(
            known.size(),
            known.size(),
            (k, l) -> (k == l ? 1 + RIDGE : 1) * Vectors.dot(changes.get(k), changes.get(l)));
    double[] shares =
        Cholesky.ofSemidefinite(gram)
            .solve(Vectors.of(known.size(), k -> Vectors.dot(changes.get(k), residual)));
    double[] move = plain.clone();
    for (int k = 0; k < shares.length; k++) {
      Vectors.addTo(
          move,
          -shares[k],
          Vectors.plus(
              Vectors.minus(z, known.get(k).z), damping(), Vectors.minus(f, known.get(k).f)));
    }
    double[] measured = metric.apply(move);
    if (!(Vectors.dot(measured, residual) > 0)) {
      return plain;
    }
    double reach =
        Math.max(Vectors.maxAbs(residual), Math.min(LONGEST, FARTHEST * Vectors.maxAbs(residual)));
    return Vectors.times(Math.min(1, damping() * reach / Vectors.maxAbs(measured)), move);
  }
}
