package io.proxark.internal.linear;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.data.Examples;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.ScaledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.SplittingRun;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.method.newton.NewtonAlm;
import io.proxark.internal.penalty.CoefficientPenalty;
import io.proxark.internal.round.Shared;
import io.proxark.internal.rows.ConsensusBlock;
import io.proxark.internal.rows.Fold;
import io.proxark.internal.rows.HessianRequest;
import io.proxark.internal.rows.LossSums;
import io.proxark.internal.splitting.DriverPart;
import io.proxark.internal.splitting.ExecutorPart;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Part;
import io.proxark.internal.splitting.Space;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Vec;
import io.proxark.internal.splitting.Workspace;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The split by rows: minimize g(z) + Σ f_i(x_i) subject to R(x_i − z) = 0. To a method this has two
 * blocks, z on the driver and all the x_i together. Each λ_i lives with its block.
 *
 * <p>M = RᵀR is the Hessian at the empty model, shared out among the blocks. In that metric the
 * number of rounds hardly depends on K or on how the columns are correlated.
 */
final class ConsensusRoute extends SplittingRoute {
  private static final AtomicLong KEYS = new AtomicLong();

  /** Keeps M definite, as a share of its diagonal. */
  private static final double RIDGE = 1e-3;

  /** The curvature at a solution is usually a fraction of that at the empty model. */
  private static final double FIRST_PENALTY = 0.3;

  private final Engine<Examples> rows;
  private final ConsensusBlock.Setup setup;
  private final long key = KEYS.getAndIncrement();

  ConsensusRoute(Design design, MethodKind kind, Options options, @Nullable Fold fold) {
    super(design, kind, options, fold);
    require(
        !design.spec().loss().isKinked(),
        "{} cannot split the {} loss by rows. Split by columns, or use {}, the default",
        kind,
        design.spec().loss().kind(),
        NewtonAlm.NAME);
    require(
        kind.needs() == MethodKind.Needs.SOLVE,
        "{} does not fit a split by rows. Split by columns, or use relaxed-admm",
        kind);
    kind.checkFits(2, " when it is split by rows");
    this.rows = design.data().rows();
    int n = units.size();
    boolean customized = !options.plain() && n <= FunctionBlock.LARGEST_FACTORED;
    MeanLoss.Point first =
        new MeanLoss(design, rows, Split.ROWS, Couplings.none(n), fold, 0)
            .evaluate(x, customized ? new HessianRequest(Columns.all(n).indices(), 1) : null);
    DenseMatrix hessian = first.hessian();
    double share = options.plain() ? 1 : 1.0 / rows.blocks();
    Matrix root = DiagonalMatrix.identity(n, Math.sqrt(share));
    if (hessian != null && Vectors.maxAbs(hessian.diagonal()) > 0) {
      DenseMatrix metric = hessian.shifted(RIDGE * Vectors.maxAbs(hessian.diagonal()));
      root =
          Cholesky.ofSemidefinite(DenseMatrix.square(Vectors.times(share, metric.values())))
              .upper();
    }
    this.setup =
        new ConsensusBlock.Setup(design.rowModel(fold, false), units, first.sums().weight, root);
  }

  @Override
  SplittingRun.Setup<double[]> setUp(CoefficientPenalty penalty) {
    rows.reset();
    int n = units.size();
    double accuracy = Tuning.innerAccuracy(options);
    Shared<ConsensusBlock.Setup> shared = rows.share(setup);
    long cacheKey = key;
    Workspace workspace =
        new Workspace(
            rows.view((block, memory) -> new ConsensusBlock(block, shared.value(), cacheKey)), n);
    Space space = new Space(workspace, 0, rows.blocks());
    Matrix negated = ScaledMatrix.of(Vectors.filled(n, -1), setup.root(), Vectors.filled(n, 1));
    List<Part> parts =
        List.of(
            new DriverPart(new FunctionBlock(penalty, negated), space, accuracy),
            new ExecutorPart(space, ExecutorPart.Arrangement.STACKED, accuracy));
    parts.forEach(part -> part.startFrom(Vec.of(x)));
    Splitting problem = new Splitting(workspace, parts, space, n, Vec.ZERO, 2, null);
    Vec image = Vec.of(setup.root().apply(x));
    return new SplittingRun.Setup<>(
        problem,
        method(problem, FIRST_PENALTY),
        Iterate.ofImages(List.of(image.times(-1), image), Vec.ZERO),
        lasting(
            step -> {
              double[] z = penalty.nearestInDomain(step.answers().get(0).x().value(n));
              Vec sums =
                  space.submit(
                      (block, memory) ->
                          ((ConsensusBlock) block).pass(z, memory).evaluate(null).pack(),
                      n);
              return () -> certify(penalty, z, LossSums.unpack(sums.value(0), n));
            }));
  }
}
