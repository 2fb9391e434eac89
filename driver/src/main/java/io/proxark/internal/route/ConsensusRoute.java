package io.proxark.internal.route;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.block.Answer;
import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.consensus.Centre;
import io.proxark.internal.consensus.Consensus;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Formulation;
import io.proxark.internal.loss.Families;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.newton.Duality;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.newton.NewtonAlm;
import io.proxark.internal.newton.PenalizedQuadratic;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.Schedule;
import io.proxark.internal.newton.Shape;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.newton.Sum;
import io.proxark.internal.newton.WorkingSet;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.round.Shared;
import io.proxark.internal.rows.DataTerm;
import io.proxark.internal.rows.RowShare;
import io.proxark.internal.share.ConsensusBlock;
import io.proxark.internal.share.Pull;
import io.proxark.internal.splitting.Iterate;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The split by rows, as a {@link Consensus}: each block of rows has its own copy of the model, and
 * the penalty and constraints are the driver's.
 */
final class ConsensusRoute extends SplittingRoute {
  /** The driver's step may take as many Newton steps as a whole fit with couplings does. */
  private static final int MOST_COUPLED_STEPS = 300;

  /** The couplings' error stays this far below that of the last certificate. */
  private static final double AHEAD = 1e-3;

  /** Version 1 of the checkpoints has vectors times the root of this metric: H + ridge, over K. */
  private static final double FIRST_VERSION_RIDGE = 1e-3;

  private final Engine<Examples> rows;
  private final Plan plan;
  private final DataTerm loss;
  private final Schedule schedule;

  /** The driver's own smooth terms: the couplings, and any that the objective adds. */
  private final SmoothTerm onDriver;

  private final boolean coupled;
  private final double weight;

  ConsensusRoute(Fitter fitter, MethodKind kind, @Nullable Fold fold) {
    super(fitter, kind, fold);
    require(
        !design.shape().kinked(),
        "{} cannot split the {} loss by rows. Split by columns, or use {}",
        kind,
        Families.nameOf(design.family()),
        NewtonAlm.NAME);
    this.rows = fitter.rows();
    this.plan = fitter.plan();
    this.loss =
        fitter.objective().term(fold).over(rows, plan.budget(), new Schedule(design.shape()), 0);
    this.schedule = new Schedule(design.shape());
    SmoothTerm couplings = fitter.couplings().term(design, schedule);
    Optional<SmoothTerm> added = fitter.objective().added(fold);
    this.onDriver = added.<SmoothTerm>map(term -> new Sum(couplings, term)).orElse(couplings);
    this.coupled = design.spec().hasCouplings() || added.isPresent();
    this.weight =
        fold == null
            ? design.data().summary().weight()
            : rows.run(
                Round.of(
                    "weigh the fold",
                    (block, memory) -> Vectors.sum(fold.weights(block, memory)),
                    Double::sum));
  }

  @Override
  Formulation<double[]> formulation(CoefficientPenalty penalty) {
    Consensus.Effort effort =
        new Consensus.Effort(
            rows.blocks(),
            plan.budget().largestHessian(),
            plan.localSteps(),
            design.family().isQuadratic());
    Consensus<double[]> consensus = new Consensus<>(new Model(penalty), kind, options, effort);
    return new Formulation<>() {
      @Override
      public Instance<double[]> start() {
        return consensus.start();
      }

      @Override
      public Optional<Instance<double[]>> renew(Iterate w) {
        return consensus.renew(w);
      }

      @Override
      public boolean isRenewing() {
        return consensus.isRenewing();
      }

      /** The metrics and the multipliers follow from the model, in one round. */
      @Override
      public boolean save(Map<String, double[]> state) {
        if (!options.plain()) {
          state.put(MODEL, x);
        }
        return !options.plain();
      }

      @Override
      public boolean resume(Map<String, double[]> state, BlockFiles files) {
        if (!options.plain() && !resumeModel(state)) {
          x = penalty.nearestInDomain(meanOfFirstVersion(files));
        }
        return !options.plain();
      }
    };
  }

  /** The mean of the copies, from the vector number 3 of each block: R x_i. */
  private double[] meanOfFirstVersion(BlockFiles files) {
    int n = units.size();
    double[] sum =
        rows.run(
            Round.sum(
                "read a checkpoint",
                Round.Access.NONE,
                n,
                (block, memory) -> requireNonNull(files.read(memory.block()).get("3"))));
    double[] scaled = Vectors.times(1 / Math.sqrt(rows.blocks()), sum);
    DenseMatrix hessian =
        n > FunctionBlock.LARGEST_FACTORED
            ? null
            : loss.evaluate(design.start(), new HessianRequest(Columns.all(n).indices(), 1))
                .hessian();
    double size = hessian == null ? 0 : Vectors.maxAbs(hessian.diagonal());
    return hessian == null || size == 0
        ? scaled
        : Cholesky.ofSemidefinite(hessian.shifted(FIRST_VERSION_RIDGE * size)).solveUpper(scaled);
  }

  private final class Model implements Centre<double[]> {
    private final CoefficientPenalty penalty;

    private @Nullable Point last;
    private double error = 1;

    Model(CoefficientPenalty penalty) {
      this.penalty = penalty;
    }

    @Override
    public int size() {
      return units.size();
    }

    @Override
    public double[] start() {
      return x;
    }

    @Override
    public Rounds<ConsensusBlock> blocks() {
      rows.reset();
      // The couplings are the driver's, so they do not keep a block's loss from being quadratic.
      Shape own =
          new Shape(
              design.spread(),
              design.shape().terms(),
              design.family().isQuadratic(),
              false,
              false,
              false);
      Shared<RowShare.Spec> setup =
          rows.share(new RowShare.Spec(fitter.objective().term(fold), own, plan.budget()));
      double total = weight;
      int size = size();
      return rows.view(
          (block, memory) ->
              new ConsensusBlock(new RowShare(block, setup.value(), total), size, memory));
    }

    @Override
    public int[] variables(int[] present, @Nullable Point point) {
      if (coupled || size() <= plan.budget().cheapHessian()) {
        return Columns.all(size()).indices();
      }
      WorkingSet set = new WorkingSet(penalty, design.shape(), plan.budget());
      if (point == null) {
        return set.choose(x, new double[size()]);
      }
      boolean serves =
          WorkingSet.covers(present, point.x(), penalty.steepest(point.x(), point.gradient()));
      return serves ? present : Vectors.union(present, set.choose(point.x(), point.gradient()));
    }

    @Override
    public int stride(int[] variables) {
      return plan.budget().samples()
          ? HessianRequest.sample(variables, design.shape().terms()).stride()
          : 1;
    }

    @Override
    public Answer minimize(Pull pull, double[] from, double accuracy) {
      int[] own = pull.variables();
      double[] start = penalty.nearestInDomain(from);
      if (coupled) {
        Pull sized =
            last == null ? pull : new Pull(own, pull.metric(), pull.centre(), last.duality());
        double tolerance = Math.max(options.plain() ? 0 : AHEAD * error, options.tolerance() / 10);
        NewtonAlm method =
            new NewtonAlm(
                new NewtonAlm.Problem(
                    new Sum(sized, onDriver), design.shape(), plan.budget(), schedule, tolerance),
                penalty,
                start);
        method.setPenalty(penalty);
        method.solve(accuracy, MOST_COUPLED_STEPS);
        // The couplings' slopes belong to this z, so their part of its certificate travels with it.
        Point part = onDriver.evaluate(method.point().x());
        double[] figures = {
          part.duality().otherPenalties(), part.duality().slack(), part.duality().violation()
        };
        return new Answer(part.x(), Vectors.concat(part.gradient(), figures));
      }
      CoefficientPenalty part = penalty.restrict(own);
      double[] z =
          pull.metric().isDiagonal()
              ? part.prox(pull.metric().values(), pull.centre())
              : PenalizedQuadratic.minimize(
                  new Metric.Dense(pull.metric().matrix()),
                  pull.slopes(start),
                  part,
                  Vectors.select(start, own),
                  accuracy * accuracy);
      return new Answer(Vectors.with(start, own, z), Program.NOTHING);
    }

    @Override
    public Point point(double[] z, double[] sums) {
      last = loss.point(z, sums, HessianRequest.NONE);
      return last;
    }

    @Override
    public Candidate<double[]> certify(Point point, double[] subgradient) {
      int n = size();
      Point whole = point;
      if (coupled) {
        whole =
            point.plus(
                subgradient.length > n
                    ? new Point(
                        point.x(),
                        0,
                        Arrays.copyOf(subgradient, n),
                        null,
                        0,
                        0,
                        Duality.ofPenalty(subgradient[n], subgradient[n + 1], subgradient[n + 2]))
                    : onDriver.evaluate(point.x()));
      }
      Candidate<double[]> candidate =
          ConsensusRoute.this.certify(penalty, whole, coupled ? new Sum(loss, onDriver) : loss);
      error = Math.min(1, candidate.certificate().error());
      return candidate;
    }
  }
}
