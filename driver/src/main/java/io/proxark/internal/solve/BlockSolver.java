package io.proxark.internal.solve;

import static java.util.Objects.requireNonNull;

import io.proxark.control.Options;
import io.proxark.internal.block.Equilibration;
import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.block.ScaledBlock;
import io.proxark.internal.block.Survey;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Formulation;
import io.proxark.internal.loop.Iteration;
import io.proxark.internal.loop.Restated;
import io.proxark.internal.loop.SplittingRun;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.Method;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Workspace;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sets a method to work on any block problem. What the user leaves open is chosen here. */
public final class BlockSolver implements Restated<BlockSolution> {

  private static final String BY_NEWTON = "newton-ppa";

  /**
   * It needs under 50 iterations on Netlib's programs. One that takes this many has lost its
   * digits, as on a long ray.
   */
  private static final int NEWTON_PATIENCE = 200;

  private static final int MOST_BALANCED_CONSTRAINTS = 1000;

  /** Forming AAᵀ of a matrix-free operator takes two products for each constraint. */
  private static final int MOST_PROBED_CONSTRAINTS = 100;

  /** {@code parallel-ppa} slows down in proportion to the blocks that share a constraint. */
  private static final int LARGEST_GOOD_OVERLAP = 4;

  /**
   * What a model knows about its own problem.
   *
   * @param method the default; null to choose from the problem
   * @param penalty multiplies the method's default penalty
   * @param multiplier where λ starts; null for zero
   * @param disjoint if above 1, that many first blocks never overlap, and are the first of two
   *     blocks
   * @param certifiesItself whether the model certifies each step, so that the optimality conditions
   *     are needed only for the rays
   * @param parameters of its method, for a user who leaves all choices open
   */
  public record Advice(
      @Nullable MethodKind method,
      Tuning tuning,
      double penalty,
      double @Nullable [] multiplier,
      int disjoint,
      boolean certifiesItself,
      Map<String, double[]> parameters) {
    public static final Advice NONE =
        new Advice(null, Tuning.ANDERSON, 1, null, 0, false, Map.of());

    public static Advice of(@Nullable MethodKind method, Tuning tuning, double penalty) {
      return new Advice(method, tuning, penalty, null, 0, false, Map.of());
    }

    public Advice startingAt(double @Nullable [] start) {
      return new Advice(method, tuning, penalty, start, disjoint, certifiesItself, parameters);
    }

    public Advice withParameter(String name, double value) {
      return new Advice(
          method,
          tuning,
          penalty,
          multiplier,
          disjoint,
          certifiesItself,
          Map.of(name, new double[] {value}));
    }
  }

  private final Engine<UserBlock> engine;
  private final Coupling coupling;
  private final Options options;
  private final Advice advice;
  private final Survey survey;
  private MethodKind kind;
  private int taken;
  private final SplittingRun<KktCertifier.Point> run;
  private Round.Task<UserBlock, ScaledBlock> scale =
      (block, memory) -> ScaledBlock.of(block, null, memory);
  private @Nullable BlockFormulation form;

  public BlockSolver(Engine<UserBlock> engine, Coupling coupling, Options options, Advice advice) {
    int m = coupling.size();

    this.engine = engine;
    this.coupling = coupling;
    this.options = options;
    this.advice = advice;
    Optional<MethodKind> chosen = options.method().map(MethodKind::named);
    this.survey =
        engine.run(
            new Round<>(
                "survey the blocks",
                Round.Access.NONE,
                m,
                (block, memory) -> Survey.of(block, memory.block(), m),
                Survey::merge));
    this.kind = chosen.orElseGet(() -> suitsNewton() ? MethodKind.NEWTON_PPA : firstOrder());
    boolean slack = BlockFormulation.needsSlack(coupling, kind);
    kind.checkFits(
        engine.blocks() - Math.max(0, advice.disjoint() - 1) + (slack ? 1 : 0),
        slack ? ", with the slack for its inequalities" : "");
    this.run = new SplittingRun<>(this::setUp, advice.tuning(), options);
  }

  /** Whether the user asked for no method, nor for anything that only first-order methods have. */
  public static boolean isLeftOpen(Options options) {
    return options.method().isEmpty()
        && !options.plain()
        && !options.average()
        && options.parameters().isEmpty();
  }

  /**
   * On linear costs the other methods need thousands of iterations. They stay the choice if the
   * blocks' closed forms come apart.
   */
  private boolean suitsNewton() {
    return survey.polyhedral()
        && survey.scalable()
        && coupling instanceof Coupling.Between
        && coupling.size() <= FunctionBlock.LARGEST_FACTORED
        && isLeftOpen(options)
        && firstOrder().needs() == MethodKind.Needs.PROX;
  }

  private MethodKind firstOrder() {
    if (advice.method() != null) {
      return advice.method();
    }
    if (coupling instanceof Coupling.Saddle) {
      return MethodKind.SADDLE_PPA;
    }
    int slack = BlockFormulation.needsSlack(coupling, MethodKind.PARALLEL_PPA) ? 1 : 0;
    if (survey.exact() && Vectors.maxAbs(survey.touching()) + slack <= LARGEST_GOOD_OVERLAP) {
      return MethodKind.forBlocks(engine.blocks() + slack);
    }
    boolean factorable =
        coupling.size()
            <= (survey.readable() ? MOST_BALANCED_CONSTRAINTS : MOST_PROBED_CONSTRAINTS);
    return factorable ? MethodKind.BALANCED_PPA : MethodKind.CPPA;
  }

  private Formulation.Instance<KktCertifier.Point> setUp() {
    engine.reset();
    double[] rowScales = Vectors.filled(coupling.size(), 1);
    boolean tuned = !options.plain() && !MethodKind.setsScale(options.parameters());
    if (tuned && survey.scalable() && coupling instanceof Coupling.Between) {
      Equilibration scaling = equilibrate();
      Shared<Equilibration> shared = engine.share(scaling);
      scale = (block, memory) -> ScaledBlock.of(block, shared.value(), memory);
      rowScales = scaling.rowScales();
    }
    Workspace workspace = new Workspace(engine.view(scale), coupling.size());
    BlockFormulation made =
        BlockFormulation.of(
            workspace,
            engine.blocks(),
            coupling,
            rowScales,
            survey,
            kind,
            options,
            advice.disjoint());
    form = made;
    Method method =
        kind.create(
            made.splitting(), isLeftOpen(options) ? advice.parameters() : options.parameters());
    return new Formulation.Instance<>(
        made.splitting(),
        MethodKind.setsScale(options.parameters()) ? method : method.rebalanced(firstPenalty(made)),
        made.start(survey.warm(), advice.multiplier(), kind),
        new KktCertifier(made, survey, options, advice.certifiesItself()));
  }

  /** One round for each pass. */
  private Equilibration equilibrate() {
    Equilibration scaling =
        Equilibration.start(coupling.size(), kind.scalesColumns(survey.separable()));
    while (!scaling.isDone()) {
      scaling =
          scaling.after(
              engine.run(
                  new Round<>(
                      "equilibrate",
                      Round.Access.NONE,
                      coupling.size(),
                      scaling::rowSizes,
                      scaling::merge)));
    }
    return scaling;
  }

  /** The slopes of f over the size of b, as PDLP starts: a guess at the ratio of λ to x. */
  private double firstPenalty(BlockFormulation made) {
    if (options.plain()
        || kind.needs() != MethodKind.Needs.PROX
        || !(coupling instanceof Coupling.Between limits)) {
      return advice.penalty();
    }
    double slopes =
        Math.sqrt(
            made.ask(
                    i -> (block, memory) -> new double[] {((ScaledBlock) block).squaredSlopes()}, 1)
                .value(1)[0]);
    double size = limits.scaled(made.rowScales()).magnitude();
    return slopes > 0 && size > 0 ? slopes / size : advice.penalty();
  }

  boolean hasPrograms() {
    return survey.programs();
  }

  public MethodKind method() {
    return kind;
  }

  /** The number of variables of all blocks. */
  public long variables() {
    return survey.variables();
  }

  @Override
  public Candidate<BlockSolution> advance(int steps) {
    if (kind == MethodKind.NEWTON_PPA && options.method().isEmpty() && taken >= NEWTON_PATIENCE) {
      kind = firstOrder();
      run.restart();
    }
    taken += steps;
    Candidate<KktCertifier.Point> candidate = run.advance(steps);
    return new Candidate<>(solution(candidate.solution(), false), candidate.certificate());
  }

  /** The average of the predictors, if the options asked for it. */
  public Optional<BlockSolution> average() {
    return run.average()
        .map(
            average ->
                solution(
                    new KktCertifier.Point(
                        average.x(), requireNonNull(form).multiplier(average.multiplier()), null),
                    false));
  }

  private BlockSolution solution(KktCertifier.Point point, boolean isRay) {
    return new BlockSolution(
        new Engine.Wrapped<>(scale, requireNonNull(form).reader(point.x(), isRay)),
        point.multiplier(),
        point.ray() == null ? null : solution(point.ray(), true));
  }

  /** For the papers' own stopping rules: u_i − ũ_i of a part in the last step, and then λ − λ̃. */
  public List<double[]> lastPredictionError(int part) {
    Splitting problem = requireNonNull(form).splitting();
    Iterate error = run.lastPredictionError();
    return Stream.of(problem.part(part).total(error.u(part)), error.multiplier())
        .map(vector -> vector.value(coupling.size()))
        .toList();
  }

  @Override
  public void save(Map<String, double[]> state, BlockFiles files) {
    state.put(BY_NEWTON, new double[] {kind == MethodKind.NEWTON_PPA ? 1 : 0});
    run.save(state, files);
  }

  /** A checkpoint goes on with its own method, whatever the default has become. */
  @Override
  public void resume(Map<String, double[]> state, BlockFiles files) {
    if (options.method().isEmpty() && state.getOrDefault(BY_NEWTON, new double[1])[0] == 0) {
      kind = firstOrder();
    }
    run.resume(state, files);
  }

  @Override
  public Iteration<?> inner() {
    return run;
  }
}
