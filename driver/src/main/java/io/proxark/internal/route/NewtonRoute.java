package io.proxark.internal.route;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Iteration;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.model.Couplings;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.DualityGap;
import io.proxark.internal.model.NormalEquations;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.Lookahead;
import io.proxark.internal.newton.NewtonAlm;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.Schedule;
import io.proxark.internal.newton.Shape;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.newton.Sum;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.rows.DataTerm;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fits by {@link NewtonAlm}, on either split. */
final class NewtonRoute implements Route, Iteration<double[]> {
  /** The model in a checkpoint, which also marks the checkpoint as this route's. */
  static final String POINT = "x";

  private static final int DEFAULT_LIMIT = 1000;

  /** A penalty that needs more joint steps than this is better off alone. */
  private static final int MOST_STEPS_AHEAD = 10;

  /**
   * The gap falls about as the residual does, so a last step aims at this share of the tolerance.
   */
  private static final double MARGIN = 0.1;

  /** Once the rest leaves this share of the tolerance, the unpenalized variables get a step. */
  private static final double LEFT_BY_PENALIZED = 0.8;

  /** Seven digits of a gradient show errors down to this. */
  private static final double FINEST_ESTIMATE = 1e-6;

  /** The errors of secant steps swing, so any step may leave this share of the last. */
  private static final double SLOWEST_FALL = 0.5;

  /** What a restart makes anew. */
  private record Terms(DataTerm loss, Couplings.Term couplings, NewtonAlm.Problem problem) {}

  private final Fitter fitter;
  private final Design design;
  private final @Nullable Fold fold;
  private final Brake rows;
  private final boolean coupled;
  private final double tolerance;
  private final @Nullable NormalEquations equations;
  private double[] x;
  private CoefficientPenalty penalty;
  private Terms terms;
  private @Nullable NewtonAlm method;
  private boolean piloting;
  private boolean changed;
  private int taken;
  private boolean awaitsUnpenalized;
  private double lastError = Double.POSITIVE_INFINITY;
  private double fall = SLOWEST_FALL;
  private Supplier<Stream<CoefficientPenalty>> later = Stream::empty;

  /** For the next few penalties, in order. */
  private final Deque<Lookahead.Start> prepared = new ArrayDeque<>();

  NewtonRoute(Fitter fitter, @Nullable Fold fold) {
    this(fitter, fold, fitter.design().spec().hasCouplings(), fitter.loop().options().tolerance());
  }

  NewtonRoute(Fitter fitter, @Nullable Fold fold, boolean coupled, double tolerance) {
    this.fitter = fitter;
    this.design = fitter.design();
    this.fold = fold;
    this.rows = new Brake(fitter.rows(), fitter.loop());
    this.coupled = coupled;
    this.tolerance = tolerance;
    this.equations =
        fold == null && fitter.plan().takesNormalEquations(design.data().summary())
            ? NormalEquations.of(design).orElse(null)
            : null;
    this.x = design.start();
    this.penalty = design.penalty(0);
    this.terms = freshTerms();
  }

  private Terms freshTerms() {
    fitter.rows().reset();
    return terms(rows, design.shape());
  }

  private Terms terms(Rounds<Examples> rows, Shape shape) {
    Schedule schedule = new Schedule(shape);
    Budget budget = fitter.plan().budget();
    NormalEquations known = equations;
    DataTerm loss =
        known == null
            ? fitter.objective().term(fold).over(rows, budget, schedule, 0)
            : fitter
                .loss(null)
                .over(rows, budget, schedule, design.data().summary().weight())
                .knowing(known.hessian(), at -> known.at(at, tolerance));
    Couplings.Term couplings = fitter.couplings().term(design, schedule);
    SmoothTerm whole =
        fitter.objective().added(fold).<SmoothTerm>map(added -> new Sum(loss, added)).orElse(loss);
    SmoothTerm term = coupled ? new Sum(whole, couplings) : whole;
    return new Terms(
        loss, couplings, new NewtonAlm.Problem(term, shape, budget, schedule, tolerance));
  }

  /** For one fit on all rows, which begins near its solution if that is cheap. */
  static NewtonRoute piloted(Fitter fitter) {
    NewtonRoute route = new NewtonRoute(fitter, null);
    route.piloting = true;
    return route;
  }

  private NewtonAlm begin() {
    boolean first = piloting;
    piloting = false;
    if (first && equations != null && !coupled) {
      return NewtonAlm.warm(terms.problem(), penalty, equations.step(penalty, x));
    }
    Optional<Pilot> pilot = first && fitter.plan().pilotStride() > 1 ? pilot() : Optional.empty();
    if (pilot.isPresent()) {
      NewtonAlm begun = NewtonAlm.warm(terms.problem(), penalty, pilot.get().x());
      if (pilot.get().holdsAt(begun.point(), penalty)) {
        return begun;
      }
    }
    return new NewtonAlm(terms.problem(), penalty, x);
  }

  private Optional<Pilot> pilot() {
    Examples sample = Pilot.sample(fitter.rows(), fitter.plan().pilotStride());
    Terms own = terms(Rounds.of(sample, new Memory(0)), design.shape().withTerms(sample.count()));
    return sample.count() > x.length ? Pilot.fit(own.problem(), penalty, x) : Optional.empty();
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
    taken = 0;
    if (method == null) {
      method = begin();
    } else if (changed && fitter.plan().lookahead() > 1) {
      lookAhead(method);
    }
    if (changed) {
      changed = false;
      boolean solved = taken > 0 || gap(penalty, method.point()).error() <= tolerance;
      Candidate<double[]> start = solved ? certify() : null;
      method.setPenalty(penalty);
      if (start != null) {
        return start;
      }
    }
    while (taken < steps && rows.allows(this::step)) {
      taken++;
    }
    return certify();
  }

  private void step() {
    NewtonAlm newton = requireNonNull(method);
    if (!(awaitsUnpenalized && newton.stepUnpenalized())) {
      newton.step(lastError > 0 ? MARGIN * tolerance / lastError : 0, isFar());
    }
    awaitsUnpenalized = false;
  }

  @Override
  public int taken(int asked) {
    return Math.max(1, taken);
  }

  private void lookAhead(NewtonAlm newton) {
    Loop loop = fitter.loop();
    if (prepared.isEmpty()) {
      prepared.addAll(
          new Lookahead(
                  terms.problem(),
                  (next, point) ->
                      loop.interruption() != null || gap(next, point).error() <= tolerance)
              .from(
                  newton,
                  Stream.concat(Stream.of(penalty), later.get())
                      .limit(fitter.plan().lookahead())
                      .toList(),
                  Math.min(
                      MOST_STEPS_AHEAD, loop.options().maxIterations().orElse(DEFAULT_LIMIT))));
    }
    taken = prepared.getFirst().steps();
    newton.moveTo(prepared.removeFirst());
  }

  private double nearEnough() {
    return Math.max(tolerance, fitter.loop().options().tolerance());
  }

  /** Whether two more steps like the last would leave an error that an estimate can show. */
  private boolean isFar() {
    return !(lastError * fall * fall <= Math.max(nearEnough(), FINEST_ESTIMATE));
  }

  private Certificate gap(CoefficientPenalty at, Point point) {
    return DualityGap.of(at, point, design.spread()).certificate();
  }

  private Candidate<double[]> certify() {
    x = point().x();
    DualityGap gap =
        DualityGap.of(penalty, point(), requireNonNull(method).steepest(penalty), design.spread());
    if (gap.certificate().error() <= nearEnough() && requireNonNull(method).sharpen()) {
      return certify();
    }
    awaitsUnpenalized =
        gap.ofPenalized() < LEFT_BY_PENALIZED * tolerance && gap.certificate().error() > tolerance;
    Certificate certificate =
        fitter.free().confirm(gap.certificate(), penalty, point(), terms.problem().term());
    fall =
        certificate.error() < SLOWEST_FALL * lastError && Double.isFinite(lastError)
            ? certificate.error() / lastError
            : SLOWEST_FALL;
    lastError = certificate.error();
    return new Candidate<>(x, certificate);
  }

  /** Shrinks the residual by the factor, however small it is already, and certifies nothing. */
  Point settle(CoefficientPenalty at, double factor, int mostSteps) {
    method = new NewtonAlm(terms.problem(), at, at.nearestInDomain(x));
    rows.allows(() -> requireNonNull(method).solve(factor, mostSteps));
    x = point().x();
    return point();
  }

  /** The smooth part at the last solution. */
  Point point() {
    return requireNonNull(method).point();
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
    state.put(POINT, x);
    state.put("multipliers", terms.couplings().multipliers());
    state.put(
        "growth",
        new double[] {terms.problem().schedule().growth(), terms.loss().save(files) ? 1 : 0});
  }

  @Override
  public void resume(Map<String, double[]> state, BlockFiles files) {
    restart();
    // The plan depends on the cluster, so the checkpoint may be the other method's.
    if (!state.containsKey(POINT)) {
      x = penalty.nearestInDomain(requireNonNull(state.get(SplittingRoute.MODEL)));
      return;
    }
    double[] multipliers = terms.couplings().multipliers();
    System.arraycopy(
        requireNonNull(state.get("multipliers")), 0, multipliers, 0, multipliers.length);
    double[] growth = requireNonNull(state.get("growth"));
    terms.problem().schedule().resume(growth[0]);
    if (growth[1] > 0) {
      terms.loss().resume(files);
    }
    x = penalty.nearestInDomain(requireNonNull(state.get(POINT)));
  }

  @Override
  public void startFrom(double[] solution) {
    x = solution;
    restart();
  }

  @Override
  public void restart() {
    prepared.clear();
    piloting = false;
    terms = freshTerms();
    method = null;
  }
}
