package io.proxark.ml;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.newton.Point;
import io.proxark.internal.objective.Ground;
import io.proxark.internal.objective.Objective;
import io.proxark.internal.route.Fitter;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.storage.StorageLevel;

/**
 * The figures of a summary that are found while a fit has its rows, since MLlib's would compute the
 * whole dataset again.
 *
 * @param byName as {@link Metrics} names them, and the deviance
 */
record TrainingScores(Map<String, Double> byName) implements Serializable {
  static final TrainingScores NONE = new TrainingScores(Map.of());

  private static final String DEVIANCE = "deviance";
  private static final String ACCURACY = "accuracy";

  /** A dataset that is cached is quickly read again, and most fits of one never show a summary. */
  static boolean areWorthFinding(Dataset<?> data) {
    return data.storageLevel().equals(StorageLevel.NONE());
  }

  static TrainingScores ofClasses(Fitter fitter, LinearModel model) {
    double[] x = fitter.design().variables(model);
    return Double.isFinite(Vectors.maxAbs(x))
        ? new TrainingScores(
            fitter
                .objective()
                .assess(List.of(new Objective.Trained(null, x)))
                .metrics()
                .values(model))
        : NONE;
  }

  static TrainingScores ofLikelihood(Fitter fitter, LinearModel model) {
    Ground ground = fitter.objective().ground();
    Point point = ground.over(fitter.loss(null)).evaluate(fitter.design().variables(model));
    return new TrainingScores(Map.of(DEVIANCE, 2 * ground.weight() * point.duality().excess()));
  }

  /** For a model that does not predict the class with the highest score. */
  TrainingScores withoutAccuracy() {
    Map<String, Double> others = new HashMap<>(byName);
    others.remove(ACCURACY);
    return new TrainingScores(others);
  }

  double areaUnderRoc(DoubleSupplier otherwise) {
    return get("auc", otherwise);
  }

  double accuracy(DoubleSupplier otherwise) {
    return get(ACCURACY, otherwise);
  }

  double deviance(DoubleSupplier otherwise) {
    return get(DEVIANCE, otherwise);
  }

  private double get(String name, DoubleSupplier otherwise) {
    double known = byName.getOrDefault(name, Double.NaN);
    return Double.isNaN(known) ? otherwise.getAsDouble() : known;
  }
}
