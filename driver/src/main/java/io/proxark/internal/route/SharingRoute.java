package io.proxark.internal.route;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.block.Block;
import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.block.PenaltyBlock;
import io.proxark.internal.block.Rescaled;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.function.LossSum;
import io.proxark.internal.function.Transformed;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Formulation;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.loss.Loss;
import io.proxark.internal.method.Method;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.method.Step;
import io.proxark.internal.model.DualityGap;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.NewtonAlm;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.Schedule;
import io.proxark.internal.newton.WorkingSet;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Shared;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.ColumnBlock;
import io.proxark.internal.rows.MeanLoss;
import io.proxark.internal.rows.Narrowing;
import io.proxark.internal.rows.RowPass;
import io.proxark.internal.rows.Standardization;
import io.proxark.internal.splitting.DriverPart;
import io.proxark.internal.splitting.ExecutorPart;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Part;
import io.proxark.internal.splitting.Space;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Vec;
import io.proxark.internal.splitting.Workspace;
import io.proxark.spi.ConvexFunction;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The split by columns: minimize loss(η) + Σ g_i(x_i) subject to (Σ X_i x_i − η)/√n = 0. The driver
 * holds η and λ, and each block has some columns with their penalty.
 *
 * <p>The method sees only a working set, and the blocks that hold a part of it. A set that is small
 * moves to the driver as one block, where its iterations cost no round. The other columns are
 * priced whenever the set's own error has fallen, and their worst violators join it.
 */
final class SharingRoute extends SplittingRoute {
  /** The curvature at a solution is usually a fraction of that at the empty model. */
  private static final double FIRST_PENALTY = 0.1;

  /** The columns are priced once the set's error is this share of the last whole one. */
  private static final double PRICED_AT = 0.03;

  /** And at least this often, so that a slow run has a recent model to show and to save. */
  private static final int LONGEST_UNPRICED = 100;

  private static final String MULTIPLIER = "multiplier";
  private static final AtomicLong KEYS = new AtomicLong();

  private final ColumnSplit split;
  private final MeanLoss loss;
  private final Examples labels;
  private final double[] weights;
  private final double rowScale;

  /** The last one, from which the next run starts unless it is plain. */
  private double[] multiplier;

  SharingRoute(Fitter fitter, ColumnSplit split, MethodKind kind, @Nullable Fold fold) {
    super(fitter, kind, fold);
    require(
        units.outputs() == 1 && !design.spec().isCoupled(),
        "{} cannot split {} by columns. Split by rows, or use {}",
        kind,
        units.outputs() > 1 ? "the multinomial loss" : "a fused penalty or linear constraints",
        NewtonAlm.NAME);
    kind.checkFits(
        split.columns().blocks() + 1,
        " when it is split by columns: the loss, and the blocks of columns");
    this.split = split;
    this.loss =
        fitter
            .loss(fold)
            .over(fitter.rows(), fitter.plan().budget(), new Schedule(design.shape()), 0);
    this.labels = split.labels();
    this.weights =
        fold == null
            ? Vectors.of(labels.count(), labels::weight)
            : fold.weights(labels, new Memory(0));
    this.rowScale = 1 / Math.sqrt(labels.count());
    this.multiplier = new double[labels.count()];
  }

  /**
   * A working set. A block's variables are its columns among these, and then the intercept, which
   * is fixed in all but block 0.
   *
   * @param columns ascending; the other components are for these and the intercept
   */
  private record Layout(
      int[] columns,
      Standardization units,
      CoefficientPenalty penalty,
      double[] start,
      double rowScale,
      long key)
      implements Serializable {
    /** Where a block's variables are among the set's. */
    int[] places(int[] held) {
      return IntStream.concat(
              Arrays.stream(Vectors.places(held, columns)).filter(k -> k >= 0),
              IntStream.of(columns.length))
          .toArray();
    }

    double[] start(int[] held, int block) {
      double[] own = Vectors.select(start, places(held));
      own[own.length - 1] *= block == 0 ? 1 : 0;
      return own;
    }

    Block block(ColumnBlock held, Memory memory) {
      return memory.spare(
          "working set",
          key,
          () -> {
            int[] own = places(held.columns());
            Matrix matrix =
                own.length > held.columns().length
                    ? held.matrix()
                    : TiledMatrix.select(held.matrix(), new Columns(held.positionsOf(columns)));
            Standardization part =
                new Standardization(
                    Vectors.select(units.centres(), own), Vectors.select(units.scales(), own), 1);
            return new PenaltyBlock(
                penalty.restrict(own).holding(j -> j == own.length - 1 && memory.block() > 0),
                new ColumnBlock.Standardized(matrix, part, rowScale),
                key);
          });
    }
  }

  @Override
  Formulation<double[]> formulation(CoefficientPenalty penalty) {
    return new Screening(penalty);
  }

  /** Its variable is η/√n, without the offset. */
  private Block lossBlock() {
    int n = labels.count();
    ConvexFunction mean =
        new LossSum(
            (Loss) fitter.objective().family(),
            new Values(Vectors.map(labels.labels(), design.response()::of)),
            new Values(Vectors.times(1 / Vectors.sum(weights), weights)));
    ConvexFunction shifted =
        Transformed.translate(mean, new Values(Vectors.of(n, i -> -labels.offset(i))));
    return new FunctionBlock(
        Rescaled.of(shifted, Vectors.filled(n, 1 / rowScale)), DiagonalMatrix.identity(n, -1));
  }

  private final class Screening implements Formulation<double[]> {
    private final CoefficientPenalty penalty;

    /** A method for a fixed number of blocks, or with the user's parameters, sees all columns. */
    private boolean screens = !options.plain() && options.parameters().isEmpty() && kind.fits(0);

    private int[] variables = {};

    /** The last point at which all columns were priced; null if there was none. */
    private @Nullable Candidate<double[]> priced;

    /** The last point, whether it was priced or not. */
    private double[] latest = x;

    private int[] wanted = {};
    private boolean renewed;
    private int unpriced;

    Screening(CoefficientPenalty penalty) {
      this.penalty = penalty;
    }

    @Override
    public Instance<double[]> start() {
      variables = screens ? new int[] {units.size() - 1} : Columns.all(units.size()).indices();
      if (screens) {
        price(x);
        variables = wanted;
      }
      latest = x;
      return setup(x, screens ? Vec.of(multiplier) : Vec.ZERO);
    }

    private void price(double[] at) {
      Point point = loss.evaluate(at);
      priced = certify(penalty, point, loss);
      unpriced = 0;
      wanted =
          WorkingSet.covers(variables, at, penalty.steepest(at, point.gradient()))
              ? variables
              : Vectors.union(
                  variables,
                  new WorkingSet(penalty, design.shape(), fitter.plan().budget())
                      .choose(at, point.gradient()));
    }

    @Override
    public Optional<Instance<double[]>> renew(Iterate w) {
      multiplier = w.multiplier().value(labels.count());
      renewed = wanted.length > variables.length;
      if (!renewed) {
        return Optional.empty();
      }
      variables = wanted;
      return Optional.of(setup(requireNonNull(priced).solution(), w.multiplier()));
    }

    @Override
    public boolean save(Map<String, double[]> state) {
      if (screens) {
        state.put(MULTIPLIER, multiplier);
        state.put(MODEL, latest);
      }
      return screens;
    }

    /** An iterate was saved with all columns in it, and so goes on. */
    @Override
    public boolean resume(Map<String, double[]> state, BlockFiles files) {
      screens = resumeModel(state);
      multiplier = state.getOrDefault(MULTIPLIER, multiplier);
      return screens;
    }

    private Instance<double[]> setup(double[] from, Vec prices) {
      int n = labels.count();
      int[] columns = Arrays.copyOf(variables, variables.length - 1);
      Layout layout =
          new Layout(
              columns,
              new Narrowing(columns).of(units),
              penalty.restrict(variables),
              Vectors.select(from, variables),
              rowScale,
              KEYS.getAndIncrement());
      boolean fetches = screens && fitter.plan().fetchesColumns(n, columns.length);
      int[][] held = fetches ? new int[][] {columns} : split.assignment();
      Engine<ColumnBlock> engine =
          fetches
              ? new LocalPlatform()
                  .of(
                      List.of(
                          new ColumnBlock(
                              columns,
                              TiledMatrix.select(labels.features(), new Columns(columns)))))
              : split.columns();
      engine.reset();
      Shared<Layout> shared = engine.share(layout);
      Shared<List<double[]>> starts =
          engine.share(
              IntStream.range(0, held.length).mapToObj(k -> layout.start(held[k], k)).toList());
      Workspace workspace =
          new Workspace(engine.view((block, memory) -> shared.value().block(block, memory)), n);
      double accuracy = Tuning.innerAccuracy(options);
      List<Part> parts =
          new ArrayList<>(List.of(new DriverPart(lossBlock(), Space.DRIVER, accuracy)));
      List<Vec> points = new ArrayList<>(List.of(Vec.ZERO));
      List<Vec> images = new ArrayList<>(List.of(Vec.ZERO));
      for (Space space : kind.partition(workspace, held.length, false, options.parameters())) {
        ExecutorPart part = new ExecutorPart(space, ExecutorPart.Arrangement.SHARED, accuracy);
        Minimizer start = part.load((block, memory) -> starts.value().get(memory.block()));
        part.startFrom(start.x());
        parts.add(part);
        points.add(start.x());
        images.add(start.u());
      }
      int active =
          (int)
              IntStream.range(0, held.length)
                  .filter(k -> !screens || k == 0 || layout.places(held[k]).length > 1)
                  .count();
      Splitting problem =
          new Splitting(workspace, parts, Space.DRIVER, n, Vec.ZERO, active + 1, null);
      images.set(0, problem.total(images).times(-1));
      points.set(0, images.get(0).times(-1));
      Method method = kind.create(problem, options.parameters());
      return new Instance<>(
          problem,
          MethodKind.setsScale(options.parameters())
              ? method
              : method.rebalanced(FIRST_PENALTY * design.curvature()),
          kind.needs() == MethodKind.Needs.SOLVE
              ? Iterate.ofImages(images, prices)
              : new Iterate(points, images, prices),
          step -> renewed ? () -> requireNonNull(priced) : assess(problem, layout, held, step));
    }

    /** The driver has η from the sum of the blocks' images; they answer with x̃ and Xᵀθ. */
    private Supplier<Candidate<double[]>> assess(
        Splitting problem, Layout layout, int[][] held, Step step) {
      int n = labels.count();
      List<Vec> images = new ArrayList<>(Minimizer.images(step.answers()));
      images.set(0, Vec.ZERO);
      double[] eta = Vectors.times(1 / rowScale, problem.total(images).value(n));
      double total = Vectors.sum(weights);
      double[] lossSlopes = step.answers().get(0).subgradient().value(n);
      double[] multipliers =
          Vectors.of(n, i -> weights[i] == 0 ? 0 : lossSlopes[i] * rowScale * total / weights[i]);
      loss.setMultipliers("multipliers", (block, memory) -> multipliers);
      // The same rows, with η as their one feature.
      Examples known = labels.withFeatures(new DenseMatrix(n, 1, eta));
      RowPass pass =
          new RowPass(known, loss.model(), multipliers, Coefficients.of(new double[] {1, 0}));
      double[] sums = pass.evaluate(HessianRequest.NONE);
      double[] slopes = Vectors.times(weights, pass.slopes());
      List<Vec> points = new ArrayList<>();
      List<Vec> gradients = new ArrayList<>();
      for (int i = 1; i < images.size(); i++) {
        Space space = problem.part(i).space();
        Operand point = step.answers().get(i).x().operand();
        points.add(space.gather((block, registers) -> point.evaluate(registers, 0)));
        gradients.add(
            space.gather(
                (block, registers) ->
                    ((ColumnBlock.Standardized) block.operator()).rawAdjoint(slopes)));
      }
      return () -> {
        double[] all =
            Vectors.concat(Arrays.copyOf(sums, sums.length - 2), assemble(layout, held, gradients));
        Point point =
            loss.point(assemble(layout, held, points), all, layout.units(), HessianRequest.NONE);
        if (!screens) {
          return certify(penalty, point, loss);
        }
        latest = Vectors.with(new double[units.size()], variables, point.x());
        double due =
            Math.max(
                PRICED_AT * Math.min(1, requireNonNull(priced).certificate().error()),
                options.tolerance());
        if (DualityGap.of(layout.penalty(), point, design.spread()).certificate().error() <= due
            || ++unpriced >= LONGEST_UNPRICED) {
          price(latest);
        }
        return requireNonNull(priced);
      };
    }
  }

  /**
   * A vector on the working set, from the blocks' vectors end to end. The intercept is block 0's.
   */
  private static double[] assemble(Layout layout, int[][] held, List<Vec> pieces) {
    double[] joined =
        pieces.stream().map(piece -> piece.value(0)).reduce(Vectors::concat).orElseThrow();
    int[] places = Arrays.stream(held).map(layout::places).flatMapToInt(Arrays::stream).toArray();
    double[] whole = new double[layout.columns().length + 1];
    for (int k = places.length - 1; k >= 0; k--) {
      whole[places[k]] = joined[k];
    }
    return whole;
  }
}
