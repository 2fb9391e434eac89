package io.proxark.internal.method.newton;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.penalty.CoefficientPenalty;
import io.proxark.internal.rows.HessianRequest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Takes Newton steps for several penalties of a path at once. A round evaluates all their points
 * with one read of the data, and they share their Hessians. What it reaches are only starts: each
 * is still certified by itself, and finished by {@link NewtonAlm} if it falls short.
 */
public final class Lookahead<P extends Composite.Point> {
  /** More penalties lie too far apart to share a Hessian. */
  public static final int PENALTIES = 10;

  private static final int MOST_ROUNDS = 10;

  /** On less data, the driver's work for the extra steps outweighs the passes that are saved. */
  private static final double FEWEST_ENTRIES = 1e5;

  /** A Hessian is kept for as long as each step leaves less than this share of the residual. */
  private static final double SLOW = 0.2;

  private final Composite<P> smooth;
  private final BiPredicate<CoefficientPenalty, P> solved;

  /** Where the method may take a penalty up. */
  public static final class Start<P extends Composite.Point> {
    private final CoefficientPenalty penalty;
    P point;
    @Nullable Curvature curvature;
    private double lastResidual = Double.POSITIVE_INFINITY;

    private Start(CoefficientPenalty penalty, P point, @Nullable Curvature curvature) {
      this.penalty = penalty;
      this.point = point;
      this.curvature = curvature;
    }

    private double[] steepest() {
      return penalty.steepest(point.x(), point.gradient());
    }

    private boolean needsHessian() {
      double[] steepest = steepest();
      return curvature == null
          || !curvature.covers(point.x(), steepest)
          || (!curvature.fresh() && Vectors.norm(steepest) > SLOW * lastResidual);
    }

    private double[] trial() {
      return requireNonNull(curvature).minimize(point, penalty);
    }

    /** Moves to the point if it is lower. */
    private boolean accept(P next) {
      if (!(next.value() - point.value() + penalty.change(point.x(), next.x())
          <= NewtonAlm.rounding(point, penalty))) {
        return false;
      }
      lastResidual = Vectors.norm(steepest());
      curvature = requireNonNull(curvature).after(point, next);
      point = next;
      return true;
    }
  }

  public Lookahead(Composite<P> smooth, BiPredicate<CoefficientPenalty, P> solved) {
    this.smooth = smooth;
    this.solved = solved;
  }

  /** It pays for a smooth loss on tall, dense data. */
  public static boolean suits(Composite.Shape shape, int variables) {
    return shape.sampleable()
        && !shape.augmented()
        && variables <= shape.largestFormed()
        && shape.entries() >= Math.max(FEWEST_ENTRIES, 4.0 * variables * variables);
  }

  /** A start for each penalty, from where the method stands. */
  public List<Start<P>> from(NewtonAlm<P> method, List<CoefficientPenalty> penalties) {
    List<Start<P>> starts =
        penalties.stream()
            .map(penalty -> new Start<>(penalty, method.point(), method.curvature()))
            .toList();
    List<Start<P>> open = unsolved(starts);
    for (int round = 0; round < MOST_ROUNDS && !open.isEmpty(); round++) {
      if (open.stream().anyMatch(Start::needsHessian)
          || (round > 0 && requireNonNull(open.get(0).curvature).sampled())) {
        renewHessian(open, round == 0);
      }
      List<P> points = smooth.evaluateAll(open.stream().map(Start::trial).toList());
      List<Start<P>> moved = new ArrayList<>();
      for (int k = 0; k < points.size(); k++) {
        if (open.get(k).accept(points.get(k))) {
          moved.add(open.get(k));
        }
      }
      open = unsolved(moved);
    }
    return starts;
  }

  private List<Start<P>> unsolved(List<Start<P>> starts) {
    return starts.stream().filter(start -> !solved.test(start.penalty, start.point)).toList();
  }

  /** At the middle point, on all variables that any of them may move. */
  private void renewHessian(List<Start<P>> open, boolean first) {
    Composite.Shape shape = smooth.shape();
    P middle = open.get(open.size() / 2).point;
    int[] variables =
        open.stream()
            .flatMapToInt(
                start ->
                    Arrays.stream(
                        new WorkingSet(start.penalty, shape)
                            .choose(start.point.x(), start.point.gradient())))
            .sorted()
            .distinct()
            .toArray();
    // A set that is this large, or a Hessian that is constant, would be outgrown again and again.
    if (shape.quadratic() || 2 * variables.length > middle.x().length) {
      variables = Columns.all(middle.x().length).indices();
    }
    HessianRequest request =
        first && !shape.quadratic()
            ? Curvature.sample(variables, middle.curvedTerms())
            : new HessianRequest(variables, 1);
    Curvature renewed = Curvature.of(request, smooth.hessian(middle.x(), request));
    open.forEach(start -> start.curvature = renewed);
  }
}
