package io.proxark.internal.data;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * All that the driver needs to know of the data, from one pass.
 *
 * @param counted the rows whose weight is above 0
 * @param entries how many feature values are stored
 * @param response the moments of four columns: the label less the offset, the offset, the label,
 *     and the weight
 * @param lightest the least weight above 0
 * @param bulk of the label less the offset
 * @param scatter null unless it was asked for, and the rows suit it
 * @param eventCodes a bit for each code that an event has
 * @param usesColumnZero whether a sparse file numbers its features from 0
 */
public record Summary(
    long rows,
    long counted,
    long entries,
    Moments features,
    Moments response,
    @Nullable Scatter scatter,
    double lightest,
    Bulk bulk,
    Labels labels,
    int eventCodes,
    boolean usesColumnZero,
    Gaps gaps)
    implements Serializable {

  /** With a scatter if there are fewer features than so many. */
  public static Summary of(Examples examples, int scatterBelow) {
    Matrix matrix = examples.features();
    Checks.fitsInMemory("a model with " + matrix.columns() + " features", 32.0 * matrix.columns());
    double[] labels = examples.labels();
    double[] weights = examples.weights();
    double[] offsets = examples.offsets();
    Moments ofLabels = Moments.of(labels, weights);
    Moments response =
        Moments.sideBySide(
            offsets == null ? ofLabels : Moments.of(Vectors.minus(labels, offsets), weights),
            offsets == null ? ofLabels.ofConstant(0) : Moments.of(offsets, weights),
            ofLabels,
            weights == null ? ofLabels.ofConstant(1) : Moments.of(weights, weights));
    Scatter scatter = matrix.columns() < scatterBelow ? Scatter.of(examples) : null;
    Moments features =
        scatter == null || scatter.weight() == 0
            ? Moments.of(matrix, examples::weights)
            : scatter.ofFeatures();
    double[] events = examples.sides().get(Sides.Side.EVENT);
    return new Summary(
        examples.count(),
        weights == null ? examples.count() : Vectors.nonzeros(weights),
        matrix.size(),
        features,
        response,
        scatter,
        weights == null
            ? 1
            : Arrays.stream(weights).filter(w -> w > 0).min().orElse(Double.MAX_VALUE),
        Bulk.of(examples),
        Labels.of(examples),
        events == null
            ? 0
            : Arrays.stream(events).mapToInt(code -> 1 << (int) code).reduce(0, (a, b) -> a | b),
        matrix.columns() > 0 && (features.means()[0] != 0 || features.squares()[0] != 0),
        examples.gaps());
  }

  public Summary merge(Summary later) {
    return new Summary(
        rows + later.rows,
        counted + later.counted,
        entries + later.entries,
        features.merge(later.features),
        response.merge(later.response),
        scatter == null || later.scatter == null ? null : scatter.merge(later.scatter),
        Math.min(lightest, later.lightest),
        bulk.merge(later.bulk),
        labels.merge(later.labels),
        eventCodes | later.eventCodes,
        usesColumnZero || later.usesColumnZero,
        gaps.merge(later.gaps));
  }

  /** With the classes 0 to count − 1 among the labels, though some may have no row. */
  public Summary withClasses(int count) {
    return new Summary(
        rows,
        counted,
        entries,
        features,
        response,
        scatter,
        lightest,
        bulk,
        labels.withClasses(count),
        eventCodes,
        usesColumnZero,
        gaps);
  }

  /** The code of an event that happened. As in R, the codes are 0 and 1, or else 1 and 2. */
  public int eventCode() {
    boolean hasTwo = (eventCodes & 0b100) != 0;
    require(
        !hasTwo || (eventCodes & 0b1) == 0,
        "the events are coded both 0 and 2. Write 1 where the event happened and 0 where the row"
            + " was censored, or else 2 and 1");
    return hasTwo ? 2 : 1;
  }

  public void requireNumericLabels(String loss) {
    require(
        !Labels.isText(labels.greatest()),
        "the label '{}' is not a number, which the {} loss needs. For classes, use the logistic or"
            + " the multinomial loss",
        labels.name(labels.greatest()),
        loss);
    require(
        Double.isFinite(response.squares()[0]), "the labels are too large to square; rescale them");
  }

  /** What makes a weighted variance unbiased: W/(W − Σw²/W), for the total weight W. */
  public double besselFactor() {
    double freedom = weight() - response.means()[3];
    return freedom > 0 ? weight() / freedom : 1;
  }

  public int columns() {
    return features.means().length;
  }

  public double weight() {
    return features.weight();
  }
}
