package io.proxark.internal.linear;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Iteration;
import io.proxark.internal.method.newton.Lookahead;
import io.proxark.internal.method.newton.NewtonAlm;
import io.proxark.internal.penalty.CoefficientPenalty;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.rows.Fold;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fits by {@link NewtonAlm}, on either split. */
final class NewtonRoute implements Route, Iteration<double[]> {
  private static final int DEFAULT_LIMIT = 1000;

  /** A new penalty moves the kinks that matter, so β falls back to at most this growth. */
  private static final double WARM_GROWTH = 100;

  /**
   * The gap falls about as the residual does, so a last step aims at this share of the tolerance.
   */
  private static final double MARGIN = 0.1;

  private final Supplier<MeanLoss> losses;
  private final Design design;
  private final DualityGap gap;
  private final double terms;
  private final double tolerance;
  private double[] x;
  private CoefficientPenalty penalty;
  private @Nullable MeanLoss loss;
  private @Nullable NewtonAlm<MeanLoss.Point> method;
  private boolean changed;
  private double lastError = Double.POSITIVE_INFINITY;
  private Continuation continuation = new Continuation(1);
  private Supplier<Stream<CoefficientPenalty>> later = Stream::empty;

  /** For the next few penalties, in order. */
  private final Deque<Lookahead.Start<MeanLoss.Point>> prepared = new ArrayDeque<>();

  NewtonRoute(Fitter fitter, Couplings couplings, @Nullable Fold fold, double tolerance) {
    this.design = fitter.design();
    this.losses =
        () -> new MeanLoss(design, fitter.rows(), fitter.split(), couplings, fold, tolerance);
    this.gap = new DualityGap(design, couplings);
    this.terms = (double) design.data().summary().rows();
    this.tolerance = tolerance;
    this.x = design.start();
    this.penalty = design.penalty(0);
  }

  @Override
  public Iteration<double[]> toward(CoefficientPenalty next) {
    penalty = next;
    changed = true;
    return this;
  }

  @Override
  public void foresee(Supplier<Stream<CoefficientPenalty>> penalties) {
    later = penalties;
  }

  @Override
  public Candidate<double[]> advance(int steps) {
    if (changed && loss != null && method != null && Lookahead.suits(loss.shape(), x.length)) {
      lookAhead(loss, method);
    }
    if (loss == null || method == null) {
      loss = losses.get();
      loss.expect(penalty);
      continuation = Continuation.from(design, penalty);
      method = new NewtonAlm<>(loss, continuation.of(penalty), x, terms);
    }
    if (changed) {
      changed = false;
      loss.expect(penalty);
      method.setPenalty(continuation.of(penalty));
      Candidate<double[]> start = certify(loss, method.point());
      if (start.certificate().error() <= tolerance) {
        return start;
      }
      if (loss.growth() > WARM_GROWTH) {
        method.updateMultipliers(WARM_GROWTH / loss.growth());
      }
    }
    for (int k = 0; k < steps; k++) {
      method.step(lastError > 0 ? MARGIN * tolerance / lastError : 0);
      if (continuation.isOn()
          && continuation.eases(gap.certify(continuation.of(penalty), method.point()))) {
        method.setPenalty(continuation.of(penalty));
      }
    }
    return certify(loss, method.point());
  }

  private void lookAhead(MeanLoss smooth, NewtonAlm<MeanLoss.Point> newton) {
    if (prepared.isEmpty()) {
      prepared.addAll(
          new Lookahead<>(smooth, (next, point) -> gap.certify(next, point).error() <= tolerance)
              .from(
                  newton,
                  Stream.concat(Stream.of(penalty), later.get())
                      .limit(Lookahead.PENALTIES)
                      .toList()));
    }
    newton.moveTo(prepared.removeFirst());
  }

  private Candidate<double[]> certify(MeanLoss smooth, MeanLoss.Point point) {
    x = point.x();
    smooth.notePenalty(penalty.value(x));
    Certificate certificate = gap.certify(penalty, point);
    lastError = certificate.error();
    return new Candidate<>(x, certificate);
  }

  /** The gradient of the smooth part at the last solution. */
  double[] gradient() {
    return requireNonNull(method).point().gradient();
  }

  @Override
  public boolean solutionsLast() {
    return true;
  }

  @Override
  public int defaultLimit() {
    return DEFAULT_LIMIT;
  }

  @Override
  public void save(Map<String, double[]> state, BlockFiles files) {
    state.put("x", x);
    requireNonNull(loss).save(state, files);
  }

  @Override
  public void resume(Map<String, double[]> state, BlockFiles files) {
    loss = losses.get();
    loss.expect(penalty);
    loss.resume(state, files);
    x = requireNonNull(state.get("x"));
    method = new NewtonAlm<>(loss, penalty, x, terms);
    changed = false;
  }

  @Override
  public void startFrom(double[] solution) {
    x = solution;
    restart();
  }

  @Override
  public void restart() {
    prepared.clear();
    method = null;
  }
}
