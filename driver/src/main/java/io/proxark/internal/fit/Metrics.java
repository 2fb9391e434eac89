package io.proxark.internal.fit;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Gaps;
import io.proxark.internal.data.Labels;
import io.proxark.internal.io.Cells;
import io.proxark.internal.io.NumberStyle;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.linear.LinearModel;
import io.proxark.internal.rows.Response;
import io.proxark.internal.rows.RowLoss;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;

/** How well a model predicts the rows that have labels. Blocks' sums merge. */
public final class Metrics implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Scores fall into bins by their first 20 bits: 256 bins for each doubling. */
  private static final int DROPPED_BITS = 44;

  private long rows;
  private Gaps gaps = Gaps.NONE;
  private int width;
  private long notFinite;
  private long labelled;
  private long unknownClass;
  private double loss;
  private double absoluteErrors;
  private double squaredErrors;
  private double labelMean;
  private double labelSquares;
  private long correct;

  /** For each bin of scores, the negative and the positive rows. */
  private final TreeMap<Double, double[]> bins = new TreeMap<>();

  public static Metrics of(Scorer scorer, Examples examples) {
    LinearModel model = scorer.model();
    double[] classes = model.classes().stream().mapToDouble(Metrics::label).toArray();
    Response response = new Response(classes, model.outputs() == 1, 0);
    RowLoss loss = model.loss().rowLoss(model.outputs(), 1, 0);
    RowLoss.Terms terms = new RowLoss.Terms(model.outputs());
    Metrics metrics = new Metrics();
    metrics.rows = examples.count();
    metrics.gaps = examples.gaps();
    metrics.width = examples.features().columns();
    scorer.forEach(
        examples,
        (row, eta) -> {
          double label = examples.labels()[row];
          metrics.notFinite += Double.isFinite(Vectors.maxAbs(eta)) ? 0 : 1;
          if (Double.isNaN(label)) {
            return;
          }
          metrics.labelled++;
          if (classes.length > 0 && Arrays.stream(classes).noneMatch(known -> known == label)) {
            metrics.unknownClass++;
            return;
          }
          loss.evaluate(response.of(label), eta, 0, terms);
          metrics.loss += terms.value;
          if (classes.length == 0) {
            metrics.addError(label, model.predict(eta));
          } else {
            metrics.correct += classes[(int) model.predict(eta)] == label ? 1 : 0;
          }
          if (classes.length == 2) {
            double[] scores = model.scores(eta);
            double bin =
                Double.longBitsToDouble(
                    Double.doubleToLongBits(scores[1] - scores[0])
                        >>> DROPPED_BITS
                        << DROPPED_BITS);
            metrics.bins.computeIfAbsent(bin, key -> new double[2])[label == classes[1] ? 1 : 0]++;
          }
        });
    return metrics;
  }

  /** The label that {@link Encoder} gives a class. A stored name need not be canonical. */
  private static double label(String name) {
    double number = NumberStyle.PLAIN.parse(name);
    return Double.isNaN(number) ? Labels.code(Cells.canonical(name)) : number + 0.0;
  }

  private void addError(double label, double prediction) {
    absoluteErrors += Math.abs(label - prediction);
    squaredErrors += (label - prediction) * (label - prediction);
    double step = label - labelMean;
    labelMean += step / labelled;
    labelSquares += step * (label - labelMean);
  }

  public Metrics merge(Metrics later) {
    double step = later.labelMean - labelMean;
    double share = Vectors.ratio((double) later.labelled, (double) (labelled + later.labelled));
    labelSquares += later.labelSquares + labelled * share * step * step;
    labelMean += share * step;
    rows += later.rows;
    gaps = gaps.merge(later.gaps);
    width = Math.max(width, later.width);
    notFinite += later.notFinite;
    labelled += later.labelled;
    unknownClass += later.unknownClass;
    loss += later.loss;
    absoluteErrors += later.absoluteErrors;
    squaredErrors += later.squaredErrors;
    correct += later.correct;
    later.bins.forEach((bin, counts) -> bins.merge(bin, counts, Vectors::plus));
    return this;
  }

  public long rows() {
    return rows;
  }

  public Gaps gaps() {
    return gaps;
  }

  /** The number of columns of the widest row. */
  public int width() {
    return width;
  }

  /** Rows whose predictor is not a finite number. */
  public long notFinite() {
    return notFinite;
  }

  /** Rows whose label is no class of the model. They count as wrong. */
  public long unknownClass() {
    return unknownClass;
  }

  /** By name; empty if no row has a label. */
  public Map<String, Double> values(LinearModel model) {
    Map<String, Double> values = new LinkedHashMap<>();
    if (labelled == 0) {
      return values;
    }
    if (model.classes().isEmpty()) {
      values.put("rmse", Math.sqrt(squaredErrors / labelled));
      values.put("mae", absoluteErrors / labelled);
      values.put("r2", 1 - squaredErrors / labelSquares);
    } else {
      values.put("accuracy", (double) correct / labelled);
    }
    if (model.classes().size() == 2) {
      values.put("auc", areaUnderRoc());
    }
    values.put(
        model.loss().kind().hasProbabilities() ? "logLoss" : "meanLoss",
        loss / (labelled - unknownClass));
    return values;
  }

  /** The share of (negative, positive) pairs in the right order; a pair in one bin counts half. */
  private double areaUnderRoc() {
    double negatives = 0;
    double positives = 0;
    double ordered = 0;
    for (double[] counts : bins.values()) {
      ordered += counts[1] * (negatives + counts[0] / 2);
      negatives += counts[0];
      positives += counts[1];
    }
    return ordered / (negatives * positives);
  }
}
