package io.proxark.internal.linear;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.block.Block;
import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.block.Rescaled;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Gaps;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.function.LossSum;
import io.proxark.internal.function.Transformed;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.SplittingRun;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.method.Step;
import io.proxark.internal.method.newton.NewtonAlm;
import io.proxark.internal.penalty.CoefficientPenalty;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Shared;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.ColumnBlock;
import io.proxark.internal.rows.Fold;
import io.proxark.internal.rows.LossSums;
import io.proxark.internal.rows.RowModel;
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
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The split by columns: minimize loss(η) + Σ g_i(x_i) subject to (Σ X_i x_i − η)/√n = 0. The driver
 * holds η and λ, and each of the K blocks has some columns with their penalty.
 */
final class SharingRoute extends SplittingRoute {
  private static final double FIRST_PENALTY = 0.1;

  private final ColumnSplit split;
  private final Examples labels;
  private final double[] weights;
  private final double rowScale;

  SharingRoute(
      Design design, ColumnSplit split, MethodKind kind, Options options, @Nullable Fold fold) {
    super(design, kind, options, fold);
    require(
        units.outputs() == 1,
        "{} cannot split the multinomial loss by columns. Split by rows, or use {}, the default",
        kind,
        NewtonAlm.NAME);
    kind.checkFits(
        split.columns().blocks() + 1,
        " when it is split by columns: the loss, and the blocks of columns");
    this.split = split;
    this.labels = split.labels();
    this.weights =
        fold == null
            ? Vectors.of(labels.count(), labels::weight)
            : fold.weights(labels, new Memory(0));
    this.rowScale = 1 / Math.sqrt(labels.count());
  }

  /** A block's variables: its columns and then the intercept, which is fixed in all but block 0. */
  private record Layout(Standardization units, CoefficientPenalty penalty, double rowScale)
      implements Serializable {
    int[] variables(ColumnBlock block) {
      return IntStream.concat(Arrays.stream(block.columns()), IntStream.of(units.width() - 1))
          .toArray();
    }

    Block block(ColumnBlock columns, Memory memory) {
      int[] own = variables(columns);
      return new FunctionBlock(
          memory.cached(
              "penalty",
              this,
              () ->
                  memory.block() == 0
                      ? penalty.restrict(own)
                      : penalty.restrict(own).withLastFixed()),
          new ColumnBlock.Standardized(
              columns.matrix(),
              new Standardization(
                  Vectors.select(units.centres(), own), Vectors.select(units.scales(), own), 1),
              rowScale));
    }
  }

  @Override
  SplittingRun.Setup<double[]> setUp(CoefficientPenalty penalty) {
    Engine<ColumnBlock> columns = split.columns();
    columns.reset();
    int n = labels.count();
    double accuracy = Tuning.innerAccuracy(options);
    Shared<Layout> layout = columns.share(new Layout(units, penalty, rowScale));
    Workspace workspace =
        new Workspace(columns.view((block, memory) -> layout.value().block(block, memory)), n);
    List<Part> parts =
        new ArrayList<>(List.of(new DriverPart(lossBlock(), Space.DRIVER, accuracy)));
    List<Vec> points = new ArrayList<>(List.of(Vec.ZERO));
    List<Vec> images = new ArrayList<>(List.of(Vec.ZERO));
    Shared<List<double[]>> starts = columns.share(split.scatter(x));
    for (Space space : kind.partition(workspace, columns.blocks(), false, options.parameters())) {
      ExecutorPart part = new ExecutorPart(space, ExecutorPart.Arrangement.SHARED, accuracy);
      Minimizer start = part.load((block, memory) -> starts.value().get(memory.block()));
      part.startFrom(start.x());
      parts.add(part);
      points.add(start.x());
      images.add(start.u());
    }
    Splitting problem =
        new Splitting(workspace, parts, Space.DRIVER, n, Vec.ZERO, columns.blocks() + 1, null);
    images.set(0, problem.total(images).times(-1));
    points.set(0, images.get(0).times(-1));
    Iterate start =
        kind.needs() == MethodKind.Needs.SOLVE
            ? Iterate.ofImages(images, Vec.ZERO)
            : new Iterate(points, images, Vec.ZERO);
    double firstPenalty = FIRST_PENALTY / (design.spec().loss().isKinked() ? design.spread() : 1);
    return new SplittingRun.Setup<>(
        problem,
        method(problem, firstPenalty),
        start,
        lasting(step -> assess(problem, penalty, step)));
  }

  /** Its variable is η/√n, without the offset. */
  private Block lossBlock() {
    int n = labels.count();
    ConvexFunction mean =
        new LossSum(
            design.spec().loss().scalar().orElseThrow(),
            new Values(Vectors.map(labels.labels(), design.response()::of)),
            new Values(Vectors.times(1 / Vectors.sum(weights), weights)));
    ConvexFunction shifted =
        Transformed.translate(mean, new Values(Vectors.of(n, i -> -labels.offset(i))));
    return new FunctionBlock(
        Rescaled.of(shifted, Vectors.filled(n, 1 / rowScale)), DiagonalMatrix.identity(n, -1));
  }

  /** The driver has η from the sum of the blocks' images; they answer with x̃ and Xᵀθ. */
  private Supplier<Candidate<double[]>> assess(
      Splitting problem, CoefficientPenalty penalty, Step step) {
    int n = labels.count();
    List<Vec> images = new ArrayList<>(Minimizer.images(step.answers()));
    images.set(0, Vec.ZERO);
    double[] eta = Vectors.times(1 / rowScale, problem.total(images).value(n));
    double total = Vectors.sum(weights);
    Memory memory = new Memory(0);
    double[] lossSlopes = step.answers().get(0).subgradient().value(n);
    memory.put(
        RowModel.MULTIPLIERS,
        Vectors.of(n, i -> weights[i] == 0 ? 0 : lossSlopes[i] * rowScale * total / weights[i]));
    // Rows with no features, whose offset is the whole predictor.
    Examples known =
        new Examples(
            DenseMatrix.zeros(n, 0),
            labels.labels(),
            weights,
            Vectors.of(n, i -> eta[i] + labels.offset(i)),
            Map.of(),
            Gaps.NONE);
    RowPass pass =
        new RowPass(known, memory, design.rowModel(null, true), Coefficients.of(new double[1]));
    LossSums sums = pass.evaluate(null);
    double[] slopes = Vectors.times(weights, pass.slopes());
    sums.offsetTerm = Vectors.dot(slopes, Vectors.of(n, labels::offset));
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
      sums.gradient = split.assemble(gradients.stream().map(part -> part.value(0)).toList());
      return certify(
          penalty, split.assemble(points.stream().map(part -> part.value(0)).toList()), sums);
    };
  }
}
