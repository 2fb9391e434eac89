package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.ConjugateGradient;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/**
 * Minimizes ½(x − x₀)ᵀH(x − x₀) + cᵀ(x − x₀) + g(x).
 *
 * <p>First-order steps find the face of g on which the answer lies, and Newton steps on that face
 * finish however ill-conditioned H is. Every step descends.
 */
public final class PenalizedQuadratic {
  /** Cycles on a formed matrix are cheap. Products may be rounds, better spent on a new model. */
  private static final int MOST_DENSE_CYCLES = 200;

  private static final int MOST_PRODUCT_CYCLES = 4;
  private static final int MOST_CG_STEPS = 100;

  /** A factorization costs a sweep for each so many variables, and sweeps get as much time. */
  private static final int VARIABLES_PER_SWEEP = 50;

  private static final int FEWEST_SWEEPS = 3;
  private static final int MOST_SWEEPS = 25;

  /** A face with edges is likely to change, so it is solved no more exactly than this. */
  private static final double FACE_ACCURACY = 0.05;

  /** A step that does not descend is cut by this factor, until it is lost in rounding. */
  private static final int CUT = 3;

  private static final int MOST_CUTS = 24;
  private static final double ROUNDING = 1e-15;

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
    solver.descend(Math.max(factor * solver.residual(), ROUNDING * Vectors.norm(slopes)));
    return solver.x;
  }

  private double residual() {
    return Vectors.norm(penalty.steepest(x, slopes));
  }

  private void descend(double target) {
    int cycles = metric instanceof Metric.Dense ? MOST_DENSE_CYCLES : MOST_PRODUCT_CYCLES;
    for (int cycle = 0; cycle < cycles && residual() > target; cycle++) {
      double[] before = x.clone();
      if (!penalty.chain().isEmpty()) {
        for (int k = metric.sweep().isPresent() ? sweeps() : 1; k > 0; k--) {
          gradientStep();
        }
      } else if (penalty.hasKinks()) {
        metric.sweep().ifPresentOrElse(sweep -> coordinateSteps(sweep, target), this::gradientStep);
      } else if (metric instanceof Metric.Products && metric.preconditioner() == null) {
        gradientStep();
      }
      double left = residual();
      if (left <= target) {
        return;
      } else if (penalty.chain().isEmpty()) {
        newtonSteps(target / left);
      } else {
        stepsOnRuns(target / left);
      }
      if (Vectors.distance(before, x) <= ROUNDING * Vectors.norm(x)) {
        return;
      }
    }
  }

  private void newtonSteps(double factor) {
    if (metric instanceof Metric.Dense dense) {
      factoredSteps(dense.matrix());
    } else {
      conjugateGradientStep(factor);
    }
  }

  /** Fused neighbours move as one. On a formed matrix, the steps go on for as long as runs meet. */
  private void stepsOnRuns(double factor) {
    Deque<Runs> merges = new ArrayDeque<>();
    PenalizedQuadratic reduced = this;
    do {
      merges.push(new Runs(reduced.penalty.chain(), reduced.x));
      reduced = reduced.on(merges.getFirst());
      reduced.newtonSteps(factor);
    } while (reduced.metric instanceof Metric.Dense && reduced.hasRuns());
    double[] levels = reduced.x;
    for (Runs runs : merges) {
      levels = runs.spread(levels);
    }
    double[] trial = penalty.snapped(levels);
    moveTo(trial, metric.apply(Vectors.minus(trial, x)));
  }

  private PenalizedQuadratic on(Runs runs) {
    CoefficientPenalty part = runs.gather(penalty);
    double[] levels = part.snapped(runs.levels(x));
    Metric onRuns = runs.gather(metric, new Face(part, levels).variables());
    return new PenalizedQuadratic(onRuns, runs.gather(slopes), part, levels);
  }

  private boolean hasRuns() {
    return penalty.chain().hasRuns(x);
  }

  /** In a cycle, for a metric that offers them. */
  private int sweeps() {
    return metric instanceof Metric.Dense
        ? FEWEST_SWEEPS + x.length / VARIABLES_PER_SWEEP
        : MOST_SWEEPS;
  }

  private void coordinateSteps(Sweep sweep, double target) {
    acceptIfLower(
        new CoordinateDescent(x, slopes, sweep, diagonal, penalty)
            .descend(
                target, metric instanceof Metric.Dense ? sweeps() : Integer.MAX_VALUE, sweeps()));
  }

  /** A proximal gradient step, as long as the curvature along it allows. */
  private void gradientStep() {
    for (int attempt = 0; attempt < MOST_CUTS; attempt++) {
      double[] h = Vectors.times(spectral, diagonal);
      double[] trial = penalty.prox(h, Vectors.minus(x, Vectors.over(slopes, h)));
      double[] move = Vectors.minus(trial, x);
      double size = Vectors.dot(move, Vectors.times(diagonal, move));
      if (size == 0) {
        return;
      }
      double[] product = metric.apply(move);
      double assumed = spectral;
      spectral = Math.max(Vectors.dot(move, product) / size, 1.0 / x.length);
      // Under twice the assumed curvature it descends, even if rounding hides that.
      if (spectral < 2 * assumed) {
        moveTo(trial, product);
        return;
      } else if (acceptIfLower(trial, product)) {
        return;
      }
    }
  }

  private void conjugateGradientStep(double factor) {
    Face face = new Face(penalty, x);
    int[] free = face.variables();
    if (free.length > 0) {
      FaceMetric onFace = new FaceMetric(metric, face);
      double[] direction =
          ConjugateGradient.solve(
              onFace::times,
              onFace.inverse(),
              descentOn(free),
              Math.max(factor / 2, face.hasEdges() ? FACE_ACCURACY : 0),
              MOST_CG_STEPS,
              onFace::addLastProduct);
      if (face.firstEdge(x, free, direction) <= 1
          || !acceptIfLower(face.moved(x, free, direction, 1), onFace.sum())) {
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
      if (inside.length == free.length || hasRuns()) {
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
    for (int attempt = 0; attempt < MOST_CUTS; attempt++) {
      if (acceptIfLower(face.moved(x, free, direction, length))) {
        return true;
      }
      length = length <= edge ? length / CUT : attempt < CUT ? Math.max(length / CUT, edge) : edge;
    }
    return false;
  }

  private boolean acceptIfLower(double[] trial) {
    return acceptIfLower(trial, metric.apply(Vectors.minus(trial, x)));
  }

  private boolean acceptIfLower(double[] trial, double[] product) {
    double[] move = Vectors.minus(trial, x);
    // Where H is singular, rounding can make it negative, and moves there would grow without end.
    double bend = Vectors.dot(move, product);
    boolean lower =
        bend >= 0 && Vectors.dot(move, slopes) + bend / 2 + penalty.change(x, trial) <= 0;
    if (lower) {
      moveTo(trial, product);
    }
    return lower;
  }

  private void moveTo(double[] trial, double[] product) {
    System.arraycopy(trial, 0, x, 0, x.length);
    Vectors.addTo(slopes, 1, product);
  }
}
