package io.proxark.ml;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Tier;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.Encoder;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.score.Concordance;
import io.proxark.internal.terms.Schema;
import java.util.List;
import java.util.OptionalInt;
import org.apache.spark.ml.classification.BinaryClassificationSummary;
import org.apache.spark.ml.classification.BinaryLogisticRegressionSummary;
import org.apache.spark.ml.classification.BinaryLogisticRegressionSummaryImpl;
import org.apache.spark.ml.classification.BinaryLogisticRegressionTrainingSummaryImpl;
import org.apache.spark.ml.classification.LinearSVCSummary;
import org.apache.spark.ml.classification.LinearSVCSummaryImpl;
import org.apache.spark.ml.classification.LinearSVCTrainingSummaryImpl;
import org.apache.spark.ml.classification.LogisticRegressionSummary;
import org.apache.spark.ml.classification.LogisticRegressionTrainingSummaryImpl;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionTrainingSummary;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * MLlib's summaries, with the figures that a fit has found already, and with the area under the
 * whole ROC curve in place of 1,000 bins.
 */
final class Summaries {
  private Summaries() {}

  private static double area(BinaryClassificationSummary summary) {
    Dataset<Row> rows = summary.predictions();
    boolean weighted = List.of(rows.columns()).contains(summary.weightCol());
    Dataset<Row> scores =
        rows.select(
            Training.select(rows, summary.scoreCol()).as("scores"),
            Training.select(rows, summary.labelCol()).as("label"),
            (weighted ? Training.select(rows, summary.weightCol()) : functions.lit(1.0))
                .as("weight"));
    SparkPlatform platform = new SparkPlatform(rows.sparkSession().sparkContext());
    Table table =
        new FrameTable(
            scores, "the predictions", platform, Blocking.on(platform, OptionalInt.empty()));
    Encoder encoder =
        new Encoder(table, Schema.ofVectors("scores", "label", "weight", null, List.of()), false);
    try (Engine<List<Tier>> tiers =
        table.scan((cursor, memory) -> tiers(encoder.run(cursor, memory)))) {
      double[] pairs = Concordance.of(tiers, (own, memory) -> own);
      // As in MLlib, where the curve of a single class lies along one edge.
      return pairs[1] > 0 ? pairs[0] / pairs[1] : scores.where("label > 0.5").isEmpty() ? 0 : 1;
    }
  }

  /** The score is that of the second class. */
  private static List<Tier> tiers(Examples block) {
    double[] scores = new double[block.count()];
    block.features().forEach((row, column, score) -> scores[row] += column == 1 ? score : 0);
    return Tier.ofClasses(block.labels(), scores, Vectors.of(block.count(), block::weight));
  }

  static final class Logistic extends BinaryLogisticRegressionSummaryImpl {
    private static final long serialVersionUID = 1L;

    Logistic(BinaryLogisticRegressionSummary of) {
      super(
          of.predictions(),
          of.probabilityCol(),
          of.predictionCol(),
          of.labelCol(),
          of.featuresCol(),
          of.weightCol());
    }

    @Override
    public double areaUnderROC() {
      return area(this);
    }
  }

  static final class LogisticTraining extends BinaryLogisticRegressionTrainingSummaryImpl {
    private static final long serialVersionUID = 1L;

    private final TrainingScores scores;

    LogisticTraining(BinaryLogisticRegressionSummary of, double[] history, TrainingScores scores) {
      super(
          of.predictions(),
          of.probabilityCol(),
          of.predictionCol(),
          of.labelCol(),
          of.featuresCol(),
          of.weightCol(),
          history);
      this.scores = scores;
    }

    @Override
    public double areaUnderROC() {
      return scores.areaUnderRoc(() -> area(this));
    }

    @Override
    public double accuracy() {
      return scores.accuracy(super::accuracy);
    }
  }

  static final class MultinomialTraining extends LogisticRegressionTrainingSummaryImpl {
    private static final long serialVersionUID = 1L;

    private final TrainingScores scores;

    MultinomialTraining(LogisticRegressionSummary of, double[] history, TrainingScores scores) {
      super(
          of.predictions(),
          of.probabilityCol(),
          of.predictionCol(),
          of.labelCol(),
          of.featuresCol(),
          of.weightCol(),
          history);
      this.scores = scores;
    }

    @Override
    public double accuracy() {
      return scores.accuracy(super::accuracy);
    }
  }

  static final class GeneralizedTraining extends GeneralizedLinearRegressionTrainingSummary {
    private static final long serialVersionUID = 1L;

    private final TrainingScores scores;

    GeneralizedTraining(
        Dataset<?> data,
        GeneralizedLinearRegressionModel model,
        DropInFit.Fitted fitted,
        String solver) {
      super(data, model, fitted.variances(), fitted.outcome().last().iteration(), solver);
      this.scores = fitted.scores();
    }

    @Override
    public double deviance() {
      return scores.deviance(super::deviance);
    }
  }

  static final class Svc extends LinearSVCSummaryImpl {
    private static final long serialVersionUID = 1L;

    Svc(LinearSVCSummary of) {
      super(of.predictions(), of.scoreCol(), of.predictionCol(), of.labelCol(), of.weightCol());
    }

    @Override
    public double areaUnderROC() {
      return area(this);
    }
  }

  static final class SvcTraining extends LinearSVCTrainingSummaryImpl {
    private static final long serialVersionUID = 1L;

    private final TrainingScores scores;

    SvcTraining(LinearSVCSummary of, double[] history, TrainingScores scores) {
      super(
          of.predictions(),
          of.scoreCol(),
          of.predictionCol(),
          of.labelCol(),
          of.weightCol(),
          history);
      this.scores = scores;
    }

    @Override
    public double areaUnderROC() {
      return scores.areaUnderRoc(() -> area(this));
    }

    @Override
    public double accuracy() {
      return scores.accuracy(super::accuracy);
    }
  }
}
