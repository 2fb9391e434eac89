package io.proxark.ml;

import io.proxark.control.Options;
import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.check.Checks;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.fit.FitJob;
import io.proxark.internal.fit.FitRequest;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.fit.Selection;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Likelihood;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.objective.Errors;
import io.proxark.internal.objective.Ground;
import io.proxark.internal.objective.Inference;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.terms.Schema;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.shared.HasMaxIter;
import org.apache.spark.ml.param.shared.HasTol;
import org.apache.spark.ml.util.MetadataUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Runs the fit of one of MLlib's estimators as the job that all fits are.
 *
 * @param steps false for a maxIter of 0, which asks for the start
 * @param scoring finds figures for the summary
 */
record DropInFit(
    String uid,
    Dataset<?> data,
    Schema schema,
    Options options,
    boolean steps,
    BiFunction<Fitter, LinearModel, TrainingScores> scoring) {
  /** MLlib takes a tolerance of 0, which no certificate can meet. */
  private static final double FINEST = 1e-10;

  private static final double COARSEST = 0.1;

  /** Up to this many features MLlib solves normal equations, and has standard errors. */
  static final int MOST_FOR_NORMAL_EQUATIONS = 4096;

  /** How MLlib's summaries are told that there are no standard errors. */
  private static final double[] NO_VARIANCES = {0};

  /**
   * @param variances the diagonal of (XᵀWX + ridge)⁻¹, with the intercept's last
   */
  record Fitted(
      Outcome<LinearModel> outcome,
      double[] variances,
      List<String> warnings,
      TrainingScores scores) {
    Fitted(Outcome<LinearModel> outcome, double[] variances) {
      this(outcome, variances, List.of(), TrainingScores.NONE);
    }

    Vector coefficients() {
      return new DenseVector(outcome.solution().coefficients()[0]).compressed();
    }

    double intercept() {
      return outcome.solution().intercepts()[0];
    }

    /** MLlib counts one iteration fewer than its history is long. */
    double[] history() {
      double[] objectives = outcome.history().stream().mapToDouble(Progress::objective).toArray();
      return objectives.length > 0 ? objectives : new double[] {outcome.last().objective()};
    }

    <M extends CertifiedModel> M certify(M model) {
      return new StoredCertificate(outcome.status(), outcome.last(), warnings).attachTo(model);
    }
  }

  /** MLlib's default for maxIter counts steps of other methods, so it holds only if it is set. */
  static <E extends HasMaxIter & HasTol> DropInFit of(E estimator, Dataset<?> data, Schema schema) {
    Options options =
        Options.defaults().withTolerance(Vectors.clamp(estimator.getTol(), FINEST, COARSEST));
    return new DropInFit(
        estimator.uid(),
        data,
        schema,
        estimator.isSet(estimator.maxIter()) && estimator.getMaxIter() > 0
            ? options.withMaxIterations(estimator.getMaxIter())
            : options,
        estimator.getMaxIter() > 0,
        (fitter, model) -> TrainingScores.NONE);
  }

  /** For a fit that MLlib solves directly, whatever tol and maxIter are. */
  DropInFit direct() {
    return new DropInFit(
        uid, data, schema, Options.defaults().withTolerance(FINEST), true, scoring);
  }

  DropInFit scoredBy(BiFunction<Fitter, LinearModel, TrainingScores> other) {
    return TrainingScores.areWorthFinding(data)
        ? new DropInFit(uid, data, schema, options, steps, other)
        : this;
  }

  /** Refuses a Param's value that Proxark has no model for. */
  static void supports(boolean supported, Params estimator, String what, String remedy) {
    Checks.require(
        supported,
        "{} of Proxark has no {}. {}, or use MLlib's for this model",
        estimator.getClass().getSimpleName(),
        what,
        remedy);
  }

  Fitted run(Function<TrainingData, ModelSpec> spec) {
    return run(spec, (fitter, outcome) -> outcome);
  }

  /** With a last word on the outcome, while the rows are at hand. */
  Fitted run(
      Function<TrainingData, ModelSpec> spec,
      BiFunction<Fitter, Outcome<LinearModel>, Outcome<LinearModel>> revise) {
    return run(
        Packing.Purpose.NUMBERS,
        spec,
        fitter -> new Fitted(revise.apply(fitter, fitter.fit(DropInPenalty.UNIT)), NO_VARIANCES));
  }

  Fitted run(
      Packing.Purpose purpose,
      Function<TrainingData, ModelSpec> spec,
      Function<Fitter, Fitted> work) {
    Warnings warnings = new Warnings();
    SparkPlatform platform = new SparkPlatform(data.sparkSession().sparkContext());
    Dataset<Row> frame = Training.used(data, schema);
    Schema named = schema.withEntries(Training.names(frame.schema().fields()[0]));
    Table table =
        new FrameTable(frame, "the dataset", platform, Blocking.on(platform, OptionalInt.empty()));
    FitJob job =
        new FitJob(
            settled -> Packing.of(table, named, Roles.Missing.ERROR, purpose, warnings, settled),
            named,
            FitRequest.of(
                spec::apply,
                Selection.at(DropInPenalty.UNIT),
                new double[0],
                FitRequest.Placement.AUTO));
    Loop loop = new Loop(options.withWarnings(warnings::warn), platform.meter(), false);
    Function<Fitter, Fitted> idle =
        fitter -> new Fitted(fitter.start(DropInPenalty.UNIT), NO_VARIANCES);
    Function<Fitter, Fitted> whole =
        fitter -> {
          Fitted own = (steps ? work : idle).apply(fitter);
          TrainingScores scores =
              own.outcome.status() == Status.OPTIMAL
                  ? scoring.apply(fitter, own.outcome.solution())
                  : TrainingScores.NONE;
          return new Fitted(own.outcome, own.variances, List.of(), scores);
        };
    Fitted fitted = Warnings.around(() -> job.with(loop, whole));
    return new Fitted(
        fitted.outcome, fitted.variances, warnings.after(uid, fitted.outcome), fitted.scores);
  }

  /**
   * The number of classes that a label column's metadata states, as that of OneVsRest does; else 2.
   */
  static int fewestClasses(Dataset<?> data, String label) {
    scala.Option<Object> stated =
        MetadataUtils.getNumClasses(data.select(Training.select(data, label)).schema().fields()[0]);
    return stated.isDefined() ? Math.max(2, (Integer) stated.get()) : 2;
  }

  /** With the variances if they are wanted, and if the columns are independent and few enough. */
  static Fitted withVariances(
      Fitter fitter, Outcome<LinearModel> outcome, double lambda, boolean wanted) {
    int count = outcome.solution().features().count();
    Optional<double[]> variances =
        wanted && count <= MOST_FOR_NORMAL_EQUATIONS
            ? unscaledVariances(fitter, outcome.solution(), lambda)
            : Optional.empty();
    return new Fitted(outcome, variances.orElse(NO_VARIANCES));
  }

  /**
   * The diagonal of (XᵀWX + ridge)⁻¹ in one round, with any intercept's last, and NaN for what was
   * not fitted.
   */
  private static Optional<double[]> unscaledVariances(
      Fitter fitter, LinearModel model, double lambda) {
    Design design = fitter.design();
    Ground ground = fitter.objective().ground();
    CoefficientPenalty penalty = fitter.penalty(lambda);
    int[] variables = Vectors.where(penalty.size(), v -> !penalty.isFixed(v));
    DenseMatrix information =
        Inference.summed(
            ground,
            ground.information((Likelihood) design.family()),
            design.variables(model),
            variables);
    IntStream.range(0, variables.length)
        .forEach(k -> information.add(k, k, ground.weight() * penalty.l2()[variables[k]]));
    int count = model.features().count();
    return Inference.inverse(information)
        .map(inverse -> Inference.of(Errors.MODEL, design, model, variables, inverse, 0))
        .map(
            found ->
                Vectors.with(
                    Vectors.filled(count + (design.spec().intercept() ? 1 : 0), Double.NaN),
                    Arrays.stream(found.features()).map(f -> f < 0 ? count : f).toArray(),
                    found.covariance().diagonal()));
  }
}
