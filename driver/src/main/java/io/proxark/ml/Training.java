package io.proxark.ml;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.control.Options;
import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.check.Names;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.fit.EngineChoice;
import io.proxark.internal.fit.FitJob;
import io.proxark.internal.fit.FitResult;
import io.proxark.internal.fit.FitViews;
import io.proxark.internal.fit.Selection;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.io.table.Schema;
import io.proxark.internal.io.table.SchemaFinder;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linear.Features;
import io.proxark.internal.linear.Fitter;
import io.proxark.internal.linear.LinearModel;
import io.proxark.internal.linear.LossChoice;
import io.proxark.internal.linear.RegularizationPath;
import io.proxark.internal.linear.Split;
import io.proxark.internal.linear.TrainingData;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.report.Page;
import io.proxark.internal.report.View;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.Param;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns an estimator's Params into the same job that the command line runs. */
record Training(
    ProxParams params,
    String features,
    String label,
    boolean classifies,
    Function<TrainingData, LossChoice> loss) {
  private static final Logger LOG = LoggerFactory.getLogger("io.proxark.ml");
  private static final long BYTES_PER_BLOCK = 128L << 20;

  /** A model with its summary. */
  record Fitted(LinearModel model, ProxSummary summary) {}

  /** At regParam, or at the λ that cross-validation chooses. */
  Fitted fit(Dataset<?> data) {
    Run run =
        run(
            data,
            params.getNumFolds() > 0
                ? path(params.getNumFolds())
                : Selection.at(params.getRegParam()));
    return run.fitted(run.fit.outcome(), run.fit.lambda());
  }

  List<Fitted> fitPath(Dataset<?> data) {
    Run run = run(data, path(params.getNumFolds()));
    RegularizationPath path = requireNonNull(run.fit.path());
    return IntStream.range(0, path.points().size())
        .mapToObj(
            k ->
                run.fitted(
                    path.points().get(k).outcome().with(path.model(k)),
                    path.points().get(k).lambda()))
        .toList();
  }

  /** What all the models of one job share. */
  private record Run(FitResult fit, Features features, FitViews views, Meter meter) {
    Fitted fitted(Outcome<LinearModel> outcome, double lambda) {
      View view = views.of(outcome.solution(), lambda, outcome.status());
      Page page = Page.of(view, outcome, fit.method(), fit.engine(), meter);
      return new Fitted(
          outcome.solution(), new ProxSummary(page, lambda, features, fit.validation()));
    }
  }

  /** With the names that stages such as VectorAssembler leave in the column's metadata. */
  private static Features named(StructField column, int count) {
    scala.Option<Attribute[]> known =
        column.dataType().equals(SQLDataTypes.VectorType())
            ? AttributeGroup.fromStructField(column).attributes()
            : scala.Option.empty();
    if (known.isEmpty() || known.get().length != count) {
      return new Features(0, count, null);
    }
    Attribute[] attributes = known.get();
    return Features.named(
        IntStream.range(0, count)
            .mapToObj(
                f ->
                    attributes[f].name().isDefined()
                        ? attributes[f].name().get()
                        : Integer.toString(f))
            .toList());
  }

  private Selection path(int folds) {
    return new Selection(
        OptionalDouble.empty(),
        params.getPathLength(),
        OptionalDouble.empty(),
        folds,
        params.getSeed(),
        false);
  }

  private Run run(Dataset<?> data, Selection selection) {
    Options options =
        Options.defaults()
            .withMethod(params.getMethod())
            .withTolerance(params.getTol())
            .withWarnings(LOG::warn);
    options =
        params.isSet(params.maxIter()) ? options.withMaxIterations(params.getMaxIter()) : options;
    Fitter.checkMethod(options);
    SparkPlatform platform = new SparkPlatform(data.sparkSession().sparkContext());
    Loop loop = new Loop(options, platform.meter(), false);
    Schema schema =
        new Schema(
            List.of(),
            features,
            label,
            column(params, params.weightCol()),
            column(params, params.offsetCol()));
    Column[] used =
        Stream.of(features, label, schema.weight(), schema.offset())
            .filter(Objects::nonNull)
            .distinct()
            .map(name -> select(data, name))
            .toArray(Column[]::new);
    Dataset<Row> frame = data.select(used);
    OptionalInt blocks =
        params.getNumBlocks() > 0 ? OptionalInt.of(params.getNumBlocks()) : OptionalInt.empty();
    Table table =
        new FrameTable(
            frame, "the dataset", platform, blocks.orElseGet(() -> mostBlocks(frame, platform)));
    FitResult fit =
        new FitJob(
                table,
                schema,
                SchemaFinder.Missing.ERROR,
                classifies,
                packed ->
                    new ModelParams(params).spec(loss.apply(packed), packed.features().count()),
                selection,
                EngineChoice.named(params.getEngine()),
                Split.named(params.getSplit()),
                blocks,
                LOG::info)
            .run(loop);
    Progress last = fit.outcome().last();
    if (fit.outcome().status() != Status.OPTIMAL) {
      LOG.warn(
          "{} ended with the status {} after {} iterations, so its model is not certified optimal:"
              + " gap {}, primal residual {}, dual residual {}",
          params.uid(),
          fit.outcome().status(),
          last.iteration(),
          last.gap(),
          last.primalResidual(),
          last.dualResidual());
    }
    Features names = named(frame.schema().fields()[0], fit.scales().length);
    return new Run(fit, names, new FitViews(fit, names::name), platform.meter());
  }

  /** A top-level column of exactly that name, or else a nested field. */
  private static Column select(Dataset<?> data, String name) {
    boolean plain = List.of(data.columns()).contains(name);
    require(
        plain || name.contains("."),
        "the dataset has no column '{}'. The nearest names are {}",
        name,
        Names.nearest(name, List.of(data.columns())));
    return plain ? FrameTable.column(name) : data.col(name).as(name);
  }

  /** Many small partitions are joined, since each costs every round a task. */
  private static int mostBlocks(Dataset<Row> frame, Platform platform) {
    double bytes = frame.queryExecution().optimizedPlan().stats().sizeInBytes().doubleValue();
    return (int) Math.max(2.0 * platform.cores(), bytes / BYTES_PER_BLOCK);
  }

  /** The column that a Param names; null if it is unset or empty. */
  static @Nullable String column(ProxParams params, Param<String> param) {
    return params.isDefined(param) && !params.getOrDefault(param).isEmpty()
        ? params.getOrDefault(param)
        : null;
  }
}
