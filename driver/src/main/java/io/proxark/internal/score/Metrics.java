package io.proxark.internal.score;

import io.proxark.internal.data.Gaps;
import io.proxark.internal.data.PairCount;
import io.proxark.internal.data.Tier;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.round.Round;
import io.proxark.internal.stored.Link;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** How well a model predicts the rows that have labels, each by its weight. Blocks' sums merge. */
public final class Metrics implements Serializable {
  private static final long serialVersionUID = 1L;

  /** For the picture of the ROC curve, scores fall into 256 bins for each doubling. */
  private static final int DROPPED_BITS = 44;

  /** The slots of a cache of bins, which holds eight doublings on either side of 0. */
  private static final int RECENT = 1 << 12;

  private static final int CALIBRATION_BINS = 10;

  private long rows;
  private Gaps gaps = Gaps.NONE;
  private int width;
  private long notFinite;
  private long unknownClass;

  /** The weight of the rows with a label, and of those whose label the model knows. */
  private double labelled;

  private double known;
  private double loss;
  private double absoluteErrors;
  private double squaredErrors;
  private double labelMean;
  private double labelSquares;
  private double correct;

  /** Of two classes, or of survival times: the pairs in the right order, and all pairs. */
  private double[] pairs = new double[2];

  /** For each bin of scores, the negative and the positive rows. */
  private final TreeMap<Double, double[]> bins = new TreeMap<>();

  /** By predicted probability: the rows, their probabilities, and how many came true. */
  private final double[][] calibration = new double[CALIBRATION_BINS][3];

  /** The bins of a block can hold some ten thousand numbers. */
  private static final int ANSWER_SIZE = 50_000;

  /** In one round, and two more for the AUC of two classes. */
  public static Metrics of(LinearModel whole, Engine<Scored> rows) {
    LinearModel model = whole.withoutFeatures();
    Metrics metrics =
        rows.run(
            new Round<Scored, Metrics>(
                "score",
                Round.Access.NONE,
                ANSWER_SIZE,
                (block, memory) -> of(model, block),
                Metrics::merge));
    if (model.classes().size() == 2 && metrics.known > 0) {
      metrics.pairs =
          Concordance.of(
              rows,
              (block, memory) -> {
                double[][] eta = block.eta();
                double[] margins = eta.length == 1 ? eta[0] : Vectors.minus(eta[1], eta[0]);
                return Tier.ofClasses(
                    block.labels(), Vectors.map(margins, PairCount::rounded), block.weights());
              });
    }
    return metrics;
  }

  private static Metrics of(LinearModel model, Scored block) {
    RowLoss loss =
        model.loss().link().hasSurvival() ? null : model.loss().rowLoss(model.outputs(), 1, 0);
    RowLoss.Terms terms = new RowLoss.Terms(model.outputs());
    Metrics metrics = new Metrics();
    double[] recentBins = Vectors.filled(RECENT, Double.NaN);
    double[][] recent = new double[RECENT][];
    double[] eta = new double[model.outputs()];
    metrics.rows = block.count();
    metrics.gaps = block.gaps();
    metrics.width = block.width();
    metrics.notFinite = -block.gaps().rows();
    for (int row = 0; row < block.count(); row++) {
      for (int c = 0; c < eta.length; c++) {
        eta[c] = block.eta()[c][row];
      }
      double label = block.labels()[row];
      metrics.notFinite += Double.isFinite(Vectors.maxAbs(eta)) ? 0 : 1;
      double weight = Double.isNaN(label) || loss == null ? 0 : block.weights()[row];
      metrics.labelled += weight;
      if (!model.classes().isEmpty() && label < 0) {
        metrics.unknownClass++;
      } else if (weight > 0 && loss != null) {
        loss.evaluate(
            model.classes().isEmpty() || model.outputs() > 1 ? label : 2 * label - 1,
            eta,
            0,
            terms);
        metrics.known += weight;
        metrics.loss += weight * terms.value;
        if (model.classes().isEmpty()) {
          metrics.addError(label, model.predict(eta), weight);
        } else {
          metrics.addClass(model, (int) label, eta, weight);
        }
        if (model.classes().size() == 2) {
          double score = eta.length == 1 ? eta[0] : eta[1] - eta[0];
          metrics.bin(score, recentBins, recent)[(int) label] += weight;
        }
      }
    }
    return metrics;
  }

  /** Of survival times, from the pairs in the right order and all pairs. */
  public static Metrics ofPairs(double[] pairs) {
    Metrics metrics = new Metrics();
    metrics.pairs = pairs;
    return metrics;
  }

  /** Of two classes the second is calibrated, and of more the one that is predicted. */
  private void addClass(LinearModel model, int label, double[] eta, double weight) {
    int predicted = (int) model.predict(eta);
    correct += predicted == label ? weight : 0;
    Link link = model.loss().link();
    if (link.hasProbabilities()) {
      int claimed = model.classes().size() == 2 ? 1 : predicted;
      double probability = eta.length == 1 ? link.mean(eta[0]) : Link.probabilities(eta)[claimed];
      double[] sums =
          calibration[Math.min(CALIBRATION_BINS - 1, (int) (probability * CALIBRATION_BINS))];
      sums[0] += weight;
      sums[1] += weight * probability;
      sums[2] += claimed == label ? weight : 0;
    }
  }

  private double[] bin(double score, double[] recentBins, double[][] recent) {
    long bits = Double.doubleToLongBits(score) >>> DROPPED_BITS;
    double bin = Double.longBitsToDouble(bits << DROPPED_BITS);
    int slot = (int) (2 * bits + (score < 0 ? 1 : 0)) & (RECENT - 1);
    if (recentBins[slot] != bin) {
      recentBins[slot] = bin;
      recent[slot] = bins.computeIfAbsent(bin, key -> new double[2]);
    }
    return recent[slot];
  }

  private void addError(double label, double prediction, double weight) {
    absoluteErrors += weight * Math.abs(label - prediction);
    squaredErrors += weight * (label - prediction) * (label - prediction);
    double step = label - labelMean;
    labelMean += weight * step / labelled;
    labelSquares += weight * step * (label - labelMean);
  }

  private Metrics merge(Metrics later) {
    double step = later.labelMean - labelMean;
    double share = Vectors.ratio(later.labelled, labelled + later.labelled);
    labelSquares += later.labelSquares + labelled * share * step * step;
    labelMean += share * step;
    rows += later.rows;
    gaps = gaps.merge(later.gaps);
    width = Math.max(width, later.width);
    notFinite += later.notFinite;
    labelled += later.labelled;
    known += later.known;
    unknownClass += later.unknownClass;
    loss += later.loss;
    absoluteErrors += later.absoluteErrors;
    squaredErrors += later.squaredErrors;
    correct += later.correct;

    later.bins.forEach((bin, counts) -> bins.merge(bin, counts, Vectors::plus));
    Arrays.setAll(calibration, bin -> Vectors.plus(calibration[bin], later.calibration[bin]));

    return this;
  }

  /** For each tenth of the probabilities that occurs, their mean and the share that came true. */
  public List<double[]> calibration() {
    return Arrays.stream(calibration)
        .filter(sums -> sums[0] > 0)
        .map(sums -> new double[] {sums[1] / sums[0], sums[2] / sums[0]})
        .toList();
  }

  /**
   * The shares of false and of true positives as the threshold falls, in steps of at least this
   * length.
   */
  public List<double[]> roc(double step) {
    double[] totals = bins.values().stream().reduce(new double[2], Vectors::plus);
    List<double[]> points = new ArrayList<>(List.of(new double[2]));
    double[] above = new double[2];
    for (double[] counts : bins.descendingMap().values()) {
      double[] point = Vectors.over(Vectors.addTo(above, 1, counts), totals);
      if (Vectors.distance(point, points.get(points.size() - 1)) >= step
          || Arrays.equals(above, totals)) {
        points.add(point);
      }
    }
    return totals[0] * totals[1] > 0 ? points : List.of();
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
    if (model.loss().link().hasSurvival() && pairs[1] > 0) {
      values.put("concordance", pairs[0] / pairs[1]);
    }
    if (labelled == 0) {
      return values;
    }
    if (model.classes().isEmpty()) {
      values.put("rmse", Math.sqrt(squaredErrors / labelled));
      values.put("mae", absoluteErrors / labelled);
      values.put("r2", 1 - squaredErrors / labelSquares);
    } else {
      values.put("accuracy", correct / labelled);
    }
    if (model.classes().size() == 2) {
      values.put("auc", pairs[0] / pairs[1]);
    }
    values.put(model.loss().link().hasProbabilities() ? "logLoss" : "meanLoss", loss / known);
    return values;
  }
}
