package io.proxark.internal.consensus;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.control.Options;
import io.proxark.internal.block.Answer;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.linalg.Weights;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Formulation;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.Doubled;
import io.proxark.internal.method.Method;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.newton.Point;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Program;
import io.proxark.internal.share.ConsensusBlock;
import io.proxark.internal.splitting.DriverPart;
import io.proxark.internal.splitting.ExecutorPart;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Part;
import io.proxark.internal.splitting.Space;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Vec;
import io.proxark.internal.splitting.Workspace;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Minimize g(z) + Σ f_i(x_i) subject to x_i − z = 0. To a method this has two blocks: z on the
 * driver, and all the x_i together. Each multiplier lives with its block.
 *
 * <p>Block i measures its constraint in a metric M_i, which follows its Hessian H_i: that makes the
 * number of rounds independent of K and of the conditioning. A round looks at the newest z̃, for
 * the certificate and the Hessians, and then solves the subproblems; the next one renews the
 * metrics.
 */
public final class Consensus<S> implements Formulation<S> {
  /** After this many rounds the metric stays, and the subproblems are solved exactly. */
  private static final int RENEWING_ROUNDS = 60;

  /** A block's own Hessian may be nearly singular, so this share of the metric is the mean one. */
  private static final double POOLED = 0.3;

  /**
   * The share of the old metric that stays. With none, the metric and the iterate chase each other.
   */
  private static final double KEPT = 0.4;

  /**
   * A renewal that would change the metric by less than this share is not worth Anderson's history.
   */
  private static final double SETTLED = 0.25;

  /** Newton steps that solve a subproblem as exactly as is asked. */
  public static final int EXACT = 50;

  /** The plain penalty, in the metric I. */
  private static final double PLAIN_PENALTY = 0.3;

  /**
   * What is worth its cost.
   *
   * @param largestHessian beyond this order, the metric is diagonal
   * @param steps the Newton steps on a block that take as long as a round
   * @param quadratic whether the Hessians are constant
   */
  public record Effort(int blocks, int largestHessian, int steps, boolean quadratic) {}

  /** What a look has shown. The Hessian is the blocks' mean, and null if none was asked for. */
  private record Seen<S>(
      Point point,
      Candidate<S> candidate,
      int[] variables,
      @Nullable Weights hessian,
      ObjectiveHistory.Turn turn) {}

  private final Centre<S> centre;
  private final MethodKind kind;
  private final Options options;
  private final Effort effort;
  private @Nullable Run run;

  public Consensus(Centre<S> centre, MethodKind kind, Options options, Effort effort) {
    require(
        kind.needs() == MethodKind.Needs.SOLVE,
        "{} does not solve a consensus, such as a split by rows. Use parallel-ppa",
        kind);
    kind.checkFits(2, ": the copies, and what they share");
    this.centre = centre;
    this.kind = kind;
    this.options = options;
    this.effort = effort;
  }

  @Override
  public Instance<S> start() {
    run = new Run();
    return options.plain() ? run.plainStart() : run.start();
  }

  @Override
  public Optional<Instance<S>> renew(Iterate w) {
    return options.plain() ? Optional.empty() : requireNonNull(run).renew(w);
  }

  @Override
  public boolean isRenewing() {
    return run != null && run.isRenewing();
  }

  /**
   * With ε = 0, GR-PPA's z follows the copies at no cost in rounds. A method that moves both at
   * once takes two iterations a round instead. The penalty makes a subproblem's metric M_i.
   */
  private Method method(Splitting problem, boolean renewing) {
    Map<String, double[]> given = new HashMap<>(options.parameters());
    boolean scaled = MethodKind.setsScale(given);
    if (options.plain()) {
      return kind.create(problem, given).rebalanced(scaled ? 1 : PLAIN_PENALTY);
    }
    if (kind == MethodKind.GR_PPA && !scaled && !given.containsKey("tau")) {
      given.put("tau", new double[] {1});
      given.putIfAbsent("epsilon", new double[] {0});
    }
    Method method = kind.create(problem, given);
    method = kind.isParallel() && !scaled ? method.rebalanced(1.0 / problem.overlap()) : method;
    return kind.isParallel() && renewing ? new Doubled(method) : method;
  }

  /** From one start to the next. */
  private final class Run {
    private final Workspace workspace = new Workspace(centre.blocks(), centre.size());
    private final Space space = new Space(workspace, 0, effort.blocks());

    /** The last z̃ that the driver has computed. */
    private Answer newest = new Answer(centre.start(), Program.NOTHING);

    private Answer lowest = newest;
    private boolean renewing = !options.plain();
    private final ObjectiveHistory history = new ObjectiveHistory();
    private int[] variables = {};
    private Weights metric = new Weights(0, Program.NOTHING);

    /** The order of the blocks' Hessians, and whether those are exact for good. */
    private int modelled;

    private boolean exactModel;
    private @Nullable Supplier<Seen<S>> looked;

    private int rounds;

    private double firstSize;

    boolean isRenewing() {
      return renewing;
    }

    Instance<S> plainStart() {
      double[] z = centre.start();
      int[] all = Columns.all(z.length).indices();
      space.submit(new ConsensusBlock.Look(z, all, 0, true, EXACT), z.length);
      install(all, new Weights(z.length, Vectors.filled(z.length, 1)), 0, 0, 0);
      return setup(z, Vec.of(z), Vec.ZERO);
    }

    Instance<S> start() {
      Seen<S> seen = look(() -> newest, centre.variables(variables, null)).get();
      int[] wanted = centre.variables(seen.variables(), seen.point());
      Instance<S> setup =
          restart(
              wanted.length > seen.variables().length ? look(() -> newest, wanted).get() : seen);
      looked = look(() -> newest, variables);
      return setup;
    }

    /** Queues a look at z, which the subproblems of the same round then start from. */
    private Supplier<Seen<S>> look(Supplier<Answer> z, int[] on) {
      boolean diagonal = on.length > effort.largestHessian();
      boolean grown = on.length > modelled;
      int stride =
          !options.plain() && (grown || (renewing && !effort.quadratic())) ? centre.stride(on) : 0;
      exactModel = grown ? effort.quadratic() && stride == 1 && !diagonal : exactModel;
      modelled = on.length;
      int steps = exactModel ? 0 : renewing && history.isSteady() ? effort.steps() : EXACT;
      int entries = stride == 0 ? 0 : diagonal ? on.length : on.length * on.length;
      Supplier<Answer> at = new Once<>(z);
      Vec answer =
          space.reserve(
              () ->
                  new ConsensusBlock.Look(
                      Vectors.select(at.get().x(), on), on, stride, diagonal, steps),
              (long) centre.size() + entries);
      return new Once<>(
          () -> {
            double[] sums = answer.value(0);
            Point point =
                centre.point(at.get().x(), Arrays.copyOfRange(sums, entries, sums.length));
            Weights hessian =
                entries == 0
                    ? null
                    : new Weights(on.length, Arrays.copyOf(sums, entries))
                        .times(1.0 / effort.blocks());
            Candidate<S> candidate = centre.certify(point, at.get().subgradient());
            ObjectiveHistory.Turn turn = history.observe(candidate.certificate());
            lowest = turn == ObjectiveHistory.Turn.LOWEST ? at.get() : lowest;

            return new Seen<>(point, candidate, on, hessian, turn);
          });
    }

    /**
     * From the Hessians at the lowest point so far. It restarts on a working set that has grown;
     * from the lowest point after an overshoot; and where the objective turns, since multipliers
     * that have run ahead in a small metric would only creep back.
     */
    Optional<Instance<S>> renew(Iterate w) {
      Seen<S> seen = requireNonNull(looked).get();
      Weights hessian = seen.hessian();
      boolean sound = hessian != null && Double.isFinite(Vectors.sum(hessian.values()));
      rounds++;
      if (renewing && seen.turn() == ObjectiveHistory.Turn.OVERSHOT && !effort.quadratic()) {
        looked = look(() -> lowest, seen.variables());
        return Optional.of(restart(looked.get()));
      }
      if (seen.variables().length > variables.length) {
        modelled = sound ? modelled : variables.length;
        return sound ? Optional.of(restart(seen)) : Optional.empty();
      }
      Vec shared = space.sum(w.u(0)).times(-1.0 / effort.blocks());
      double[] z =
          Vectors.with(new double[centre.size()], variables, shared.value(variables.length));
      if (renewing && rounds >= RENEWING_ROUNDS) {
        renewing = false;
        return Optional.of(setup(z, w.u(1), w.multiplier()));
      }
      if (renewing && sound && seen.turn() == ObjectiveHistory.Turn.TURNED) {
        return Optional.of(restart(seen));
      }
      double[] move =
          Vectors.minus(Vectors.select(z, variables), Vectors.select(seen.point().x(), variables));
      if (!(renewing
          && sound
          && seen.turn() == ObjectiveHistory.Turn.LOWEST
          && differs(requireNonNull(hessian), move))) {
        return Optional.empty();
      }

      List<Vec> vectors = List.of(w.multiplier(), w.u(0).plus(w.u(1)));
      List<double[]> sums =
          vectors.stream()
              .map(vector -> metric.apply(space.sum(vector).value(variables.length)))
              .toList();
      List<Vec> carried = renewed(seen, KEPT, vectors, sums);
      return Optional.of(setup(z, carried.get(1).plus(shared), carried.get(0)));
    }

    /** The copies start at z and the multipliers at the gradients there. */
    private Instance<S> restart(Seen<S> seen) {
      double[] z = seen.point().x();
      double[] gradient = Vectors.select(seen.point().gradient(), seen.variables());
      renewing &= seen.variables().length <= effort.largestHessian();
      Vec multiplier = renewed(seen, 0, List.of(), List.of(gradient)).get(0);
      return setup(z, Vec.of(Vectors.select(z, variables)), multiplier);
    }

    /**
     * On the diagonal, or along the present move, in which a metric that is off slows the method.
     */
    private boolean differs(Weights hessian, double[] move) {
      Function<Weights, double[]> sizes =
          matrix ->
              Vectors.concat(
                  matrix.diagonal(), new double[] {Vectors.dot(move, matrix.apply(move))});
      double[] now = sizes.apply(metric);
      double[] next = sizes.apply(hessian.shifted(firstSize * history.ridge()));
      return IntStream.range(0, now.length)
          .anyMatch(j -> Math.abs(next[j] - now[j]) > SETTLED * now[j]);
    }

    /**
     * Installs new metrics, and returns the vectors that have the same M_i v, with these sums, in
     * them.
     */
    private List<Vec> renewed(Seen<S> seen, double kept, List<Vec> vectors, List<double[]> sums) {
      Weights hessian = requireNonNull(seen.hessian());
      double size = Vectors.maxAbs(hessian.diagonal());
      firstSize = firstSize > 0 ? firstSize : size > 0 ? size : 1;
      install(seen.variables(), hessian, kept, 1 - POOLED, firstSize * history.ridge());
      List<Operand> operands = vectors.stream().map(Vec::operand).toList();
      return workspace.fill(
          space,
          sums.stream().map(sum -> workspace.unweighed(Vec.of(sum))).toList(),
          first -> new ConsensusBlock.Carry(first, operands));
    }

    /** M_i ← kept·M_i + (1 − kept)·(own·H_i + (1 − own)·H + ridge·I), where H is the mean. */
    private void install(int[] on, Weights hessian, double kept, double own, double ridge) {
      space.submit(
          new ConsensusBlock.Renew(
              kept, (1 - kept) * own, hessian.times(1 - own).shifted(ridge).times(1 - kept)),
          0);
      variables = on;
      metric = metric.toward(1 - kept, hessian.shifted(ridge));
      workspace.measureBy(metric);
    }

    private Instance<S> setup(double[] z, Vec copies, Vec multiplier) {
      double accuracy = Tuning.innerAccuracy(options);
      Vec shared = Vec.of(Vectors.select(z, variables));
      List<Part> parts =
          List.of(
              new DriverPart(
                  new CentreBlock(centre, variables, metric, answer -> newest = answer),
                  space,
                  accuracy),
              new ExecutorPart(space, ExecutorPart.Arrangement.STACKED, accuracy));
      parts.forEach(part -> part.startFrom(shared));
      Splitting problem =
          new Splitting(workspace, parts, space, variables.length, Vec.ZERO, 2, null);
      return new Instance<>(
          problem,
          method(problem, renewing),
          Iterate.ofImages(List.of(shared.times(-1), copies), multiplier),
          step -> assess());
    }

    /** The next step's z̃ is known before its round is sent. A plain run reports this step's. */
    private Supplier<Candidate<S>> assess() {
      Answer own = newest;
      Supplier<Seen<S>> look =
          looked == null || options.plain()
              ? look(() -> own, variables)
              : look(() -> newest, centre.variables(variables, looked.get().point()));
      looked = look;
      return () -> look.get().candidate();
    }
  }
}
