package io.proxark.ml;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.control.Options;
import io.proxark.internal.check.Names;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.fit.EngineChoice;
import io.proxark.internal.fit.FitJob;
import io.proxark.internal.fit.FitRequest;
import io.proxark.internal.fit.FitResult;
import io.proxark.internal.fit.FitViews;
import io.proxark.internal.fit.ModelSpool;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.fit.RegularizationPath;
import io.proxark.internal.fit.Selection;
import io.proxark.internal.frames.KeptTables;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Family;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.objective.KeyReport;
import io.proxark.internal.report.Page;
import io.proxark.internal.report.View;
import io.proxark.internal.route.Plan;
import io.proxark.internal.route.Split;
import io.proxark.internal.terms.Key;
import io.proxark.internal.terms.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/** Turns an estimator's Params into the same job that the command line runs. */
record Training(
    ProxParams params,
    String features,
    String label,
    Packing.Purpose purpose,
    Function<TrainingData, Family> loss) {

  /** A model with its summary. */
  record Fitted(
      Supplier<LinearModel> model,
      ProxSummary summary,
      @Nullable ModelLevels levels,
      List<String> warnings) {
    ModelCore core() {
      return new ModelCore(model, summary, levels);
    }

    StoredCertificate certificate() {
      return new StoredCertificate(summary.status(), summary.certificate(), warnings);
    }
  }

  /** At regParam, or at the λ that cross-validation chooses. */
  Fitted fit(Dataset<?> data) {
    Run run =
        run(
            data,
            params.getNumFolds() > 0
                ? path(params.getNumFolds())
                : Selection.at(params.getRegParam()));
    Outcome<LinearModel> outcome = run.fit.outcome();
    return run.fitted(outcome.with(new ModelSpool.Held(outcome.solution())), run.fit.lambda());
  }

  List<Fitted> fitPath(Dataset<?> data) {
    require(
        keys(data).isEmpty(),
        "a path with byCols keeps the levels of only one model. Set numFolds, and call fit");
    Run run = run(data, path(params.getNumFolds()));
    RegularizationPath path = requireNonNull(run.fit.path());
    return IntStream.range(0, path.fits().size())
        .mapToObj(k -> run.fitted(path.fits().get(k), path.lambdas()[k]))
        .toList();
  }

  /** What all the models of one job share. */
  private record Run(
      FitResult fit,
      Features features,
      FitViews views,
      Meter meter,
      @Nullable ModelLevels levels,
      List<String> warnings) {
    Fitted fitted(Outcome<Supplier<LinearModel>> outcome, double lambda) {
      View view = views.of(outcome.solution().get(), lambda, outcome.status());
      Page page = Page.of(view, outcome, fit.plan().methodName(), fit.engine(), meter);
      return new Fitted(
          outcome.solution(),
          new ProxSummary(page, lambda, features, fit.validation()),
          levels,
          warnings);
    }
  }

  /**
   * The names that stages such as VectorAssembler leave in a column's metadata; none if there are
   * none.
   */
  static List<String> names(StructField column) {
    scala.Option<Attribute[]> known =
        column.dataType().equals(SQLDataTypes.VectorType())
            ? AttributeGroup.fromStructField(column).attributes()
            : scala.Option.empty();
    Attribute[] attributes = known.isEmpty() ? new Attribute[0] : known.get();
    return IntStream.range(0, attributes.length)
        .mapToObj(
            f ->
                attributes[f].name().isDefined() ? attributes[f].name().get() : Integer.toString(f))
        .toList();
  }

  private List<Key> keys(Dataset<?> data) {
    String[] names = params.isSet(params.byCols()) ? params.getByCols() : new String[0];
    String[] slopes = params.isSet(params.bySlopeCols()) ? params.getBySlopeCols() : new String[0];
    require(
        slopes.length == 0 || slopes.length == names.length,
        "bySlopeCols has {} entries, but byCols has {}. Give an empty name for a key without"
            + " slopes",
        slopes.length,
        names.length);
    require(
        Arrays.stream(names).distinct().count() == names.length,
        "byCols names a key twice: {}",
        List.of(names));
    require(
        names.length > 0 || strengths().length == 0, "byRegParams has no meaning without byCols");
    Function<String, StructField> field =
        name -> data.select(select(data, name)).schema().fields()[0];
    List<Key> keys = new ArrayList<>();
    for (int k = 0; k < names.length; k++) {
      String vector = slopes.length == 0 || slopes[k].isEmpty() ? null : slopes[k];
      boolean numeric = FrameTable.kindOf(field.apply(names[k]).dataType()) == Table.Kind.NUMBER;
      keys.add(
          new Key(
              names[k], numeric, vector == null ? List.of() : names(field.apply(vector)), vector));
    }
    return keys;
  }

  private double[] strengths() {
    return params.isSet(params.byRegParams()) ? params.getByRegParams() : new double[0];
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
    return Warnings.around(() -> run(data, selection, new Warnings()));
  }

  private Run run(Dataset<?> data, Selection selection, Warnings warnings) {
    Options options =
        Options.defaults()
            .withMethod(params.getMethod())
            .withTolerance(params.getTol())
            .withWarnings(warnings::warn);
    options =
        params.isSet(params.maxIter()) ? options.withMaxIterations(params.getMaxIter()) : options;
    Plan.asked(options);
    SparkPlatform platform = new SparkPlatform(data.sparkSession().sparkContext());
    Loop loop = new Loop(options, platform.meter(), false);
    Schema columns =
        Schema.ofVectors(
            features,
            label,
            column(params, params.weightCol()),
            column(params, params.offsetCol()),
            keys(data));
    Dataset<Row> frame = used(data, columns);
    Schema schema = columns.withEntries(names(frame.schema().fields()[0]));
    OptionalInt blocks =
        params.getNumBlocks() > 0 ? OptionalInt.of(params.getNumBlocks()) : OptionalInt.empty();
    Table table = new FrameTable(frame, "the dataset", platform, Blocking.on(platform, blocks));
    KeptTables tables = new KeptTables(data.sparkSession());
    FitResult fit =
        new FitJob(
                settled ->
                    Packing.of(table, schema, Roles.Missing.ERROR, purpose, warnings, settled),
                schema,
                FitRequest.of(
                    packed -> new ModelParams(params).spec(loss.apply(packed), packed),
                    selection,
                    strengths(),
                    new FitRequest.Placement(
                        EngineChoice.named(params.getEngine()),
                        Split.named(params.getSplit()),
                        blocks)))
            .run(loop, tables, warnings);
    KeyReport keys = fit.keys();
    Features names = fit.outcome().solution().features();
    return new Run(
        fit,
        names,
        new FitViews(fit),
        platform.meter(),
        keys.keys().isEmpty() ? null : new ModelLevels(keys.keys(), keys.terms(), tables),
        warnings.after(params.uid(), fit.outcome()));
  }

  /** The columns that the schema names, with the features first. */
  static Dataset<Row> used(Dataset<?> data, Schema schema) {
    return data.select(
        Stream.of(
                Stream.of(schema.vector(), schema.label(), schema.weight(), schema.offset()),
                schema.terms().stream().flatMap(term -> term.columns().stream()),
                schema.keys().stream().flatMap(key -> Stream.of(key.name(), key.slopeVector())))
            .flatMap(names -> names)
            .filter(Objects::nonNull)
            .distinct()
            .map(name -> select(data, name))
            .toArray(Column[]::new));
  }

  /** A top-level column of exactly that name, or else a nested field. */
  static Column select(Dataset<?> data, String name) {
    boolean plain = List.of(data.columns()).contains(name);
    require(
        plain || name.contains("."),
        "the dataset has no column '{}'. The nearest names are {}",
        name,
        Names.nearest(name, List.of(data.columns())));
    return plain ? FrameTable.column(name) : data.col(name).as(name);
  }

  /** The column that a Param names; null if it is unset or empty. */
  static @Nullable String column(Params params, Param<String> param) {
    return params.isDefined(param) && !params.getOrDefault(param).isEmpty()
        ? params.getOrDefault(param)
        : null;
  }
}
