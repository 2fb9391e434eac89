package io.proxark.internal.penalty;

import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.ConjugateGradient;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.Optional;

/**
 * Minimizes ½(x − x₀)ᵀH(x − x₀) + cᵀ(x − x₀) + g(x).
 *
 * <p>First-order steps find the face of g on which the answer lies, and Newton steps on that face
 * finish however ill-conditioned H is. Every step descends.
 */
public final class PenalizedQuadratic {
  private static final int MOST_DENSE_CYCLES = 200;
  private static final int MOST_PRODUCT_CYCLES = 4;
  private static final int MOST_CG_STEPS = 100;

  private final Metric metric;
  private final CoefficientPenalty penalty;
  private final double[] diagonal;
  private final double[] x;
  private final double[] slopes;

  /** For gradient steps: the curvature last seen, as a multiple of the diagonal. */
  private double spectral = 1;

  private PenalizedQuadratic(
      Metric metric, double[] slopes, CoefficientPenalty penalty, double[] start) {
    this.metric = metric;
    this.penalty = penalty;
    this.diagonal = metric.diagonal();
    this.x = start.clone();
    this.slopes = slopes.clone();
  }

  /** From a start within the bounds, until the optimality residual has shrunk by the factor. */
  public static double[] minimize(
      Metric metric, double[] slopes, CoefficientPenalty penalty, double[] start, double factor) {
    PenalizedQuadratic solver = new PenalizedQuadratic(metric, slopes, penalty, start);
    solver.descend(Math.max(factor * solver.residual(), 1e-15 * Vectors.norm(slopes)));
    return solver.x;
  }

  private double residual() {
    return Vectors.norm(penalty.steepest(x, slopes));
  }

  private void descend(double target) {
    int cycles = metric instanceof Metric.Dense ? MOST_DENSE_CYCLES : MOST_PRODUCT_CYCLES;
    for (int cycle = 0; cycle < cycles && residual() > target; cycle++) {
      double[] before = x.clone();
      if (metric instanceof Metric.Dense dense) {
        // One factorization costs about as much as n/50 sweeps.
        for (int sweep = 0; sweep < 3 + x.length / 50 && residual() > target; sweep++) {
          sweep(dense.matrix());
        }
        if (residual() > target) {
          factoredSteps(dense.matrix());
        }
      } else if (metric instanceof Metric.Products products) {
        Optional<Sweep> sweeps = penalty.hasKinks() ? products.sweeps().get() : Optional.empty();
        sweeps.ifPresentOrElse(sweep -> coordinateSteps(sweep, target), this::gradientStep);
        conjugateGradientStep(target / residual());
      }
      if (Vectors.distance(before, x) <= 1e-15 * Vectors.norm(x)) {
        return;
      }
    }
  }

  /** Coordinate descent; a group moves under a diagonal bound on its part of H. */
  private void sweep(DenseMatrix matrix) {
    for (int j = 0; j < x.length; j++) {
      if (penalty.groupOf[j] < 0) {
        set(matrix, j, penalty.proxAlone(j, diagonal[j], x[j] - slopes[j] / diagonal[j]));
      }
    }
    for (int[] group : penalty.groups) {
      DenseMatrix part = matrix.principal(group);
      double[] h = Vectors.of(group.length, k -> Vectors.sumAbs(part.row(k)));
      double[] v = Vectors.of(group.length, k -> x[group[k]] - slopes[group[k]] / h[k]);
      double[] members = GroupProx.solve(penalty, group, h, v);
      for (int k = 0; k < group.length; k++) {
        set(matrix, group[k], members[k]);
      }
    }
  }

  private void set(DenseMatrix matrix, int j, double value) {
    double move = value - x[j];
    if (move != 0) {
      x[j] = value;
      double[] entries = matrix.values();
      for (int k = 0, start = j * x.length; k < x.length; k++) {
        slopes[k] += move * entries[start + k];
      }
    }
  }

  private void coordinateSteps(Sweep sweep, double target) {
    double[] trial = new CoordinateDescent(x, slopes, sweep, diagonal, penalty).descend(target);
    double[] move = Vectors.minus(trial, x);
    acceptIfLower(trial, move, metric.apply(move));
  }

  /** A proximal gradient step, as long as the curvature along it allows. */
  private void gradientStep() {
    for (int attempt = 0; attempt < 30; attempt++) {
      double[] h = Vectors.times(spectral, diagonal);
      double[] trial = penalty.prox(h, Vectors.minus(x, Vectors.over(slopes, h)));
      double[] move = Vectors.minus(trial, x);
      double size = Vectors.dot(move, Vectors.times(diagonal, move));
      if (size == 0) {
        return;
      }
      double[] product = metric.apply(move);
      spectral = Math.max(Vectors.dot(move, product) / size, 1e-3);
      if (acceptIfLower(trial, move, product)) {
        return;
      }
    }
  }

  private void conjugateGradientStep(double factor) {
    Face face = new Face(penalty, x);
    int[] free = face.variables();
    if (factor < 1 && free.length > 0) {
      FaceMetric onFace = new FaceMetric(metric, face);
      double[] direction =
          ConjugateGradient.solve(
              onFace::times,
              onFace.diagonal(),
              descentOn(free),
              Math.max(factor / 2, face.hasEdges() ? 0.05 : 0),
              MOST_CG_STEPS,
              onFace::addLastProduct);
      double[] trial = face.moved(x, free, direction, 1);
      boolean staysOnFace = face.firstEdge(x, free, direction) > 1;
      if (!(staysOnFace && acceptIfLower(trial, Vectors.minus(trial, x), onFace.sum()))) {
        follow(face, free, direction);
      }
    }
  }

  /** Newton steps that drop each variable that reaches an edge of the face, until none does. */
  private void factoredSteps(DenseMatrix matrix) {
    Face face = new Face(penalty, x);
    int[] free = face.variables();
    Cholesky factor = Cholesky.ofSemidefinite(face.addCurvature(matrix.principal(free)));
    while (free.length > 0 && follow(face, free, factor.solve(descentOn(free)))) {
      int[] inside = Arrays.stream(free).filter(j -> face.isInside(j, x[j])).toArray();
      if (inside.length == free.length) {
        return;
      }
      for (int k = free.length - 1; k >= 0; k--) {
        if (!face.isInside(free[k], x[free[k]])) {
          factor.remove(k);
        }
      }
      free = inside;
    }
  }

  private double[] descentOn(int[] free) {
    return Vectors.times(-1, Vectors.select(Vectors.plus(slopes, penalty.gradient(x)), free));
  }

  /** Tries a few projected steps, then the step to the first edge, then shorter ones. */
  private boolean follow(Face face, int[] free, double[] direction) {
    double edge = face.firstEdge(x, free, direction);
    double length = 1;
    for (int attempt = 0; attempt < 24; attempt++) {
      double[] trial = face.moved(x, free, direction, length);
      double[] move = Vectors.minus(trial, x);
      if (acceptIfLower(trial, move, metric.apply(move))) {
        return true;
      }
      length = length <= edge ? length / 3 : attempt < 3 ? Math.max(length / 3, edge) : edge;
    }
    return false;
  }

  private boolean acceptIfLower(double[] trial, double[] move, double[] product) {
    boolean lower =
        Vectors.dot(move, slopes) + Vectors.dot(move, product) / 2 + penalty.change(x, trial) <= 0;
    if (lower) {
      System.arraycopy(trial, 0, x, 0, x.length);
      Vectors.addTo(slopes, 1, product);
    }
    return lower;
  }
}
