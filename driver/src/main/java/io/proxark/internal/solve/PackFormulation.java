package io.proxark.internal.solve;

import static java.util.Objects.requireNonNull;

import io.proxark.control.Options;
import io.proxark.internal.block.Block;
import io.proxark.internal.interior.Found;
import io.proxark.internal.interior.Pack;
import io.proxark.internal.interior.PackBlock;
import io.proxark.internal.interior.Shares;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Formulation;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.method.Step;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import io.proxark.internal.splitting.DriverPart;
import io.proxark.internal.splitting.ExecutorPart;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Part;
import io.proxark.internal.splitting.Space;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Vec;
import io.proxark.internal.splitting.Workspace;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Packs of programs in the form that a parallel method works on, with {@link Shares} that it
 * renews. Where they agree on variables, it is the dual: their multipliers add up to 0, and λ is
 * what they agree on.
 */
final class PackFormulation implements Formulation<Found> {
  /** The members' own errors stay this far below the tolerance, so that they never decide. */
  private static final double OWN_SHARE = 1e-4;

  private static final double LEAST_OWN_ERROR = 1e-13;

  /** With this ρ, a member all but gives its best answer to the prices that it starts from. */
  private static final double SLIGHT = 1e-2;

  /**
   * The shares are renewed after so many steps, and then ever more seldom: Anderson starts anew.
   */
  private static final int FIRST_RENEWAL = 3;

  private static final int SHORTEST_EPOCH = 5;
  private static final double EPOCH_SHARE = 0.08;
  private static final int LAST_RENEWAL = 1000;

  /**
   * If the error has not halved in so many steps, the penalty adapts too. That mends units which
   * were far off, and speeds the iterates along a ray until it is proof.
   */
  private static final int PATIENCE = 60;

  private static final String SHARED = "shared unknowns";
  private static final String POINT = "point";
  private static final String SIGMA = "sigma";

  /** Certifies a step, whose multiplier stands for these shared unknowns. */
  interface Judge {
    Supplier<Candidate<Found>> assess(Part members, Step step, double[] y);
  }

  private final PackProblem<?> problem;
  private final MethodKind kind;
  private final Options options;
  private final Judge certifier;
  private double @Nullable [] guess;
  private @Nullable BlockFiles saved;
  private @Nullable ExecutorPart members;

  /** D of the present form, and of the step that is to be certified. */
  private double[] rowScales = Program.NOTHING;

  private double[] earlierScales = Program.NOTHING;
  private int steps;
  private int nextRenewal;
  private int lastProgress;
  private double leastError;

  PackFormulation(PackProblem<?> problem, MethodKind kind, Options options, Judge certifier) {
    this.problem = problem;
    this.kind = kind;
    this.options = options;
    this.certifier = certifier;
    guess = problem.guess();
  }

  @Override
  public Instance<Found> start() {
    int m = problem.shared();
    double floor = Math.max(LEAST_OWN_ERROR, OWN_SHARE * options.tolerance());
    problem.engine().reset();
    Workspace workspace =
        new Workspace(
            problem.view(
                (packed, memory) -> new PackBlock(new Shares(packed.pack(), memory), m, floor)),
            m);
    ExecutorPart part =
        new ExecutorPart(
            new Space(workspace, 0, problem.engine().blocks()),
            ExecutorPart.Arrangement.DISJOINT,
            Tuning.innerAccuracy(options));
    members = part;
    steps = 0;
    lastProgress = 0;
    leastError = Double.POSITIVE_INFINITY;
    nextRenewal = FIRST_RENEWAL;
    BlockFiles files = saved;
    divide(
        part,
        (shares, memory) ->
            files == null
                ? shares.firstSigma()
                : requireNonNull(files.read(memory.block()).get(SIGMA)));
    Vec multiplier = guess == null ? Vec.ZERO : Vec.of(Vectors.over(guess, signed(rowScales)));
    Vec u = Vec.ZERO;
    if (files != null) {
      Minimizer loaded =
          part.load((block, memory) -> requireNonNull(files.read(memory.block()).get(POINT)));
      part.startFrom(loaded.x());
      u = loaded.u();
    } else if (guess != null) {
      u = part.solve(SLIGHT, multiplier.times(1 / SLIGHT)).u();
    }
    return form(part, u, part.total(u).times(-1), multiplier);
  }

  /** Sets σ, and D from it. It takes a round. */
  private void divide(ExecutorPart part, Round.Task<Shares, double[]> sigma) {
    int m = problem.shared();
    double[] squares =
        part.ask((block, memory) -> shares(block).setSigma(sigma.run(shares(block), memory), m), m)
            .value(m);
    double[] d = Vectors.map(squares, square -> square > 0 ? 1 / Math.sqrt(square) : 1);
    rowScales = d;
    part.ask(
        (block, memory) -> {
          shares(block).setRowScales(d);
          return Program.NOTHING;
        },
        0);
  }

  private static Shares shares(Block block) {
    return ((PackBlock) block).shares();
  }

  /** What turns the method's multiplier into the shared unknowns. */
  private double[] signed(double[] d) {
    return Vectors.times(problem.limits() == null ? 1 : -1, d);
  }

  private Instance<Found> form(ExecutorPart part, Vec u, Vec slack, Vec multiplier) {
    int m = problem.shared();
    Workspace workspace = requireNonNull(part.space().workspace());
    Coupling.Between limits =
        problem.limits() == null
            ? new Coupling.Between(new double[m], new double[m])
            : problem.limits().scaled(rowScales);
    Splitting splitting =
        limits.isEquation()
            ? new Splitting(
                workspace, List.of(part), Space.DRIVER, m, Vec.of(limits.lower()), 1, null)
            : new Splitting(
                workspace,
                List.of(part, new DriverPart(limits.slack(), Space.DRIVER, 0)),
                Space.DRIVER,
                m,
                Vec.ZERO,
                2,
                null);
    return new Instance<>(
        splitting,
        kind.create(splitting, options.parameters()),
        Iterate.ofImages(splitting.each(i -> i == 0 ? u : slack), multiplier),
        step ->
            certifier.assess(
                part, step, Vectors.times(signed(earlierScales), step.multiplier().value(m))));
  }

  /** Hears of the error of each certified step. */
  void observe(double error) {
    if (error <= leastError / 2) {
      leastError = error;
      lastProgress = steps;
    }
  }

  @Override
  public boolean isRenewing() {
    return nextRenewal <= LAST_RENEWAL && steps - lastProgress < PATIENCE;
  }

  @Override
  public Optional<Instance<Found>> renew(Iterate w) {
    earlierScales = rowScales;
    if (++steps < nextRenewal || nextRenewal > LAST_RENEWAL || options.plain()) {
      return Optional.empty();
    }
    nextRenewal = steps + Math.max(SHORTEST_EPOCH, (int) (EPOCH_SHARE * steps));
    ExecutorPart part = requireNonNull(members);
    Workspace workspace = requireNonNull(part.space().workspace());
    int m = problem.shared();
    Operand point = part.latest().operand();
    Operand u = w.u(0).operand();
    Operand parts =
        workspace
            .fill(
                part.space(),
                List.of(Vec.ZERO),
                register ->
                    (block, memory) -> {
                      memory.put(
                          register, Vectors.times(shares(block).sigma(), u.evaluate(memory, 0)));
                      return Program.NOTHING;
                    })
            .get(0)
            .operand();
    divide(part, (shares, memory) -> shares.renewedSigma(point.evaluate(memory, 0)));
    double[] change = Vectors.over(rowScales, earlierScales);
    Vec carried =
        workspace
            .fill(
                part.space(),
                List.of(Vec.of(Vectors.times(change, part.total(w.u(0)).value(m)))),
                register ->
                    (block, memory) -> {
                      memory.put(
                          register, ((PackBlock) block).overSigma(parts.evaluate(memory, 0)));
                      return Program.NOTHING;
                    })
            .get(0);
    Vec slack = w.u().size() > 1 ? Vec.of(Vectors.times(change, w.u(1).value(m))) : Vec.ZERO;
    return Optional.of(
        form(part, carried, slack, Vec.of(Vectors.over(w.multiplier().value(m), change))));
  }

  /** A checkpoint has a predictor, which is as good a start as the iterate. */
  void save(Found found, Map<String, double[]> state, BlockFiles files) {
    Operand point = found.reader().point();
    state.put(SHARED, found.shared());
    problem.save(
        files,
        (pack, memory) ->
            Map.of(POINT, point.evaluate(memory, 0), SIGMA, new Shares(pack, memory).sigma()));
  }

  @Override
  public boolean resume(Map<String, double[]> state, BlockFiles files) {
    problem
        .packs()
        .run(
            Round.<Pack>command(
                "check the checkpoint",
                Round.Access.NONE,
                (pack, memory) -> files.read(memory.block())));
    guess = state.get(SHARED);
    saved = files;
    return true;
  }
}
