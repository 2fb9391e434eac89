package io.proxark.ml;

import io.proxark.internal.data.Labels;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.Family;
import io.proxark.internal.loss.Logistic;
import io.proxark.internal.loss.Multinomial;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.terms.Schema;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.apache.spark.ml.linalg.DenseMatrix;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/** MLlib's estimator of logistic and multinomial regression, solved to a certified optimum. */
public final class LogisticRegression
    extends org.apache.spark.ml.classification.LogisticRegression {
  private static final long serialVersionUID = 1L;

  /** Creates an estimator with MLlib's default Params. */
  public LogisticRegression() {
    this(Uids.random("logreg"));
  }

  /**
   * Creates an estimator with a given identity, as Spark does to copy or load one.
   *
   * @param uid the identity
   */
  public LogisticRegression(String uid) {
    super(uid);
  }

  @Override
  public LogisticRegressionModel train(Dataset<?> data) {
    for (Param<Vector> bounds : List.of(lowerBoundsOnIntercepts(), upperBoundsOnIntercepts())) {
      DropInFit.supports(
          !isSet(bounds)
              || Arrays.stream(getOrDefault(bounds).toArray()).allMatch(Double::isInfinite),
          this,
          bounds.name(),
          "Leave the intercepts free");
    }
    DropInPenalty penalty =
        new DropInPenalty(
            getRegParam(), getElasticNetParam(), getFitIntercept(), getStandardization(), false);
    int fewestClasses = DropInFit.fewestClasses(data, getLabelCol());
    DropInFit.Fitted fitted =
        DropInFit.of(
                this,
                data,
                Schema.ofVectors(
                    getFeaturesCol(),
                    getLabelCol(),
                    Training.column(this, weightCol()),
                    null,
                    List.of()))
            .scoredBy(TrainingScores::ofClasses)
            .run(
                rows ->
                    penalty.spec(
                        loss(rows, fewestClasses),
                        rows,
                        true,
                        bounds(lowerBoundsOnCoefficients()),
                        bounds(upperBoundsOnCoefficients())),
                LogisticRegression::certainOfOneClass);
    LinearModel solution = fitted.outcome().solution();
    LogisticRegressionModel model =
        solution.outputs() == 1
            ? new LogisticRegressionModel(
                uid(),
                rowOf(fitted.coefficients().toArray()),
                new DenseVector(solution.intercepts()),
                2,
                false)
            : multinomial(solution, fewestClasses);
    boolean plain = !isSet(thresholds()) && getThreshold() == 0.5;
    copyValues(fitted.certify(model), ParamMap.empty())
        .summarize(
            data, fitted.history(), plain ? fitted.scores() : fitted.scores().withoutAccuracy());
    return model;
  }

  /** If all rows have one class, the intercepts grow without end. MLlib gives their limits. */
  private static Outcome<LinearModel> certainOfOneClass(Fitter fitter, Outcome<LinearModel> fit) {
    Labels labels = fitter.design().data().summary().labels();
    if (labels.least() < labels.greatest() || !fitter.design().spec().intercept()) {
      return fit;
    }
    LinearModel model = fit.solution();
    double[] intercepts =
        model.outputs() == 1
            ? new double[] {(labels.least() - 0.5) * Double.POSITIVE_INFINITY}
            : Vectors.of(model.outputs(), c -> c == labels.least() ? 0 : Double.NEGATIVE_INFINITY);
    double[][] none = new double[model.outputs()][model.features().count()];
    return fit.with(
        new LinearModel(model.loss(), model.features(), model.classes(), none, intercepts));
  }

  private static Matrix rowOf(double[] coefficients) {
    return new DenseMatrix(1, coefficients.length, coefficients, true).compressed();
  }

  private @Nullable Matrix bounds(Param<Matrix> param) {
    return isSet(param) ? getOrDefault(param) : null;
  }

  /**
   * An intercept of −∞ rules out a class that has no rows, so that is left out of the fit. Without
   * intercepts it has to be fitted like any other.
   */
  private Family loss(TrainingData rows, int fewestClasses) {
    Labels labels = rows.summary().labels();
    ProxClassifier.checkIndices(labels);
    if (!getFitIntercept() || labels.counts().size() == 1) {
      rows.expectClasses(Math.max(fewestClasses, (int) labels.greatest() + 1));
    }
    String family = getFamily().toLowerCase(Locale.ROOT);
    if (family.equals("multinomial")
        || (family.equals("auto") && Math.max(fewestClasses, labels.greatest() + 1) > 2)) {
      return new Multinomial();
    }
    ProxClassifier.checkBinary(labels, Families.LOGISTIC);
    return new Logistic();
  }

  private double nearestToZero(int label, int feature) {
    Matrix lower = bounds(lowerBoundsOnCoefficients());
    Matrix upper = bounds(upperBoundsOnCoefficients());
    double raised =
        lower == null || label >= lower.numRows() ? 0 : Math.max(0, lower.apply(label, feature));
    return upper == null || label >= upper.numRows()
        ? raised
        : Math.min(raised, upper.apply(label, feature));
  }

  /** A class without rows is never predicted. Where only differences count, the mean class is 0. */
  private LogisticRegressionModel multinomial(LinearModel fitted, int fewestClasses) {
    int[] labels = fitted.classes().stream().mapToInt(Integer::parseInt).toArray();
    int classes = Math.max(fewestClasses, labels[labels.length - 1] + 1);
    int count = fitted.features().count();
    boolean centred = getRegParam() == 0 && !usingBoundConstrainedOptimization();
    double[] byColumns = Vectors.of(classes * count, k -> nearestToZero(k % classes, k / classes));
    for (int f = 0; f < count; f++) {
      int feature = f;
      double[] column = Vectors.of(labels.length, c -> fitted.coefficients()[c][feature]);
      double mean = centred ? Vectors.sum(column) / column.length : 0;
      for (int c = 0; c < labels.length; c++) {
        byColumns[f * classes + labels[c]] = column[c] - mean;
      }
    }
    double[] intercepts =
        Vectors.with(
            Vectors.filled(classes, Double.NEGATIVE_INFINITY), labels, fitted.intercepts());
    return new LogisticRegressionModel(
        uid(),
        new DenseMatrix(classes, count, byColumns).compressed(),
        new DenseVector(intercepts),
        classes,
        true);
  }

  @Override
  public LogisticRegressionModel fit(Dataset<?> data) {
    return (LogisticRegressionModel) super.fit(data);
  }

  @Override
  public LogisticRegressionModel fit(Dataset<?> data, ParamMap params) {
    return copy(params).fit(data);
  }

  @Override
  public LogisticRegression copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  /** {@return the reader of saved estimators, MLlib's own among them} */
  public static MLReader<org.apache.spark.ml.classification.LogisticRegression> read() {
    return DropInFiles.reader(LogisticRegression::new);
  }

  /**
   * {@return the estimator that was saved}
   *
   * @param path where it was saved
   */
  public static LogisticRegression load(String path) {
    return (LogisticRegression) read().load(path);
  }

  @Override
  public LogisticRegression setRegParam(double value) {
    super.setRegParam(value);
    return this;
  }

  @Override
  public LogisticRegression setElasticNetParam(double value) {
    super.setElasticNetParam(value);
    return this;
  }

  @Override
  public LogisticRegression setMaxIter(int value) {
    super.setMaxIter(value);
    return this;
  }

  @Override
  public LogisticRegression setTol(double value) {
    super.setTol(value);
    return this;
  }

  @Override
  public LogisticRegression setFitIntercept(boolean value) {
    super.setFitIntercept(value);
    return this;
  }

  @Override
  public LogisticRegression setFamily(String value) {
    super.setFamily(value);
    return this;
  }

  @Override
  public LogisticRegression setStandardization(boolean value) {
    super.setStandardization(value);
    return this;
  }

  @Override
  public LogisticRegression setThreshold(double value) {
    super.setThreshold(value);
    return this;
  }

  @Override
  public LogisticRegression setWeightCol(String value) {
    super.setWeightCol(value);
    return this;
  }

  @Override
  public LogisticRegression setThresholds(double[] value) {
    super.setThresholds(value);
    return this;
  }

  @Override
  public LogisticRegression setAggregationDepth(int value) {
    super.setAggregationDepth(value);
    return this;
  }

  @Override
  public LogisticRegression setLowerBoundsOnCoefficients(Matrix value) {
    super.setLowerBoundsOnCoefficients(value);
    return this;
  }

  @Override
  public LogisticRegression setUpperBoundsOnCoefficients(Matrix value) {
    super.setUpperBoundsOnCoefficients(value);
    return this;
  }

  @Override
  public LogisticRegression setLowerBoundsOnIntercepts(Vector value) {
    super.setLowerBoundsOnIntercepts(value);
    return this;
  }

  @Override
  public LogisticRegression setUpperBoundsOnIntercepts(Vector value) {
    super.setUpperBoundsOnIntercepts(value);
    return this;
  }

  @Override
  public LogisticRegression setMaxBlockSizeInMB(double value) {
    super.setMaxBlockSizeInMB(value);
    return this;
  }

  @Override
  public LogisticRegression setFeaturesCol(String value) {
    super.setFeaturesCol(value);
    return this;
  }

  @Override
  public LogisticRegression setLabelCol(String value) {
    super.setLabelCol(value);
    return this;
  }

  @Override
  public LogisticRegression setPredictionCol(String value) {
    super.setPredictionCol(value);
    return this;
  }

  @Override
  public LogisticRegression setRawPredictionCol(String value) {
    super.setRawPredictionCol(value);
    return this;
  }

  @Override
  public LogisticRegression setProbabilityCol(String value) {
    super.setProbabilityCol(value);
    return this;
  }
}
