package io.proxark.internal.linear;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.data.Labels;
import io.proxark.internal.data.Moments;
import io.proxark.internal.data.Summary;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.rows.Response;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Checks that the labels suit the loss, and finds the model of the intercept alone. */
final class Responses {
  private Responses() {}

  static Response of(TrainingData data, ModelSpec spec) {
    LossKind kind = spec.loss().kind();
    Labels labels = data.summary().labels();
    Moments moments = data.summary().response();
    String source = data.source();
    if (!kind.classifies()) {
      require(
          !Labels.isText(labels.greatest()),
          "{}: the label '{}' is not a number, which the {} loss needs. For classes, use the"
              + " logistic or the multinomial loss",
          source,
          labels.name(labels.greatest()),
          kind);
      require(
          Double.isFinite(moments.squares()[0]),
          "{}: the labels are too large to square; rescale them",
          source);
      if (kind == LossKind.POISSON) {
        require(
            labels.least() >= 0,
            "{}: the poisson loss needs labels of 0 or more, but one is {}",
            source,
            labels.least());
        require(
            labels.greatest() > 0,
            "{}: every label is 0, so the poisson loss has no finite optimum",
            source);
      }
      return new Response(
          new double[0], false, kind.isOfResidual() && spec.intercept() ? moments.means()[0] : 0);
    }
    double[] classes = labels.classes();
    require(
        classes.length > 1,
        "{}: every row has the class '{}'; a classifier needs at least two classes",
        source,
        labels.name(classes[0]));
    require(
        classes.length <= Labels.MOST_CLASSES,
        "{}: the label has more than {} classes. For a numeric response use a regression loss, such"
            + " as squared",
        source,
        Labels.MOST_CLASSES);
    if (kind == LossKind.MULTINOMIAL) {
      require(
          moments.means()[1] == 0 && moments.squares()[1] == 0,
          "an offset has no meaning with the multinomial loss: adding it to every class changes"
              + " nothing. Leave it out");
    } else {
      require(
          classes.length == 2,
          "{}: the {} loss is for two classes, but the label has {} ({}, …). Use the multinomial"
              + " loss",
          source,
          kind,
          classes.length,
          Arrays.stream(classes).limit(3).mapToObj(labels::name).collect(Collectors.joining(", ")));
    }
    return new Response(classes, kind != LossKind.MULTINOMIAL, 0);
  }

  /** The scale of the predictor η. */
  static double spread(Summary summary, ModelSpec spec) {
    double spread =
        Math.hypot(
            summary.response().deviation(0), spec.intercept() ? 0 : summary.response().means()[0]);
    return spec.loss().kind().isOfResidual() && spread > 0 ? spread : 1;
  }

  /** A good first intercept for an output. */
  static double firstIntercept(Summary summary, LossKind kind, Response response, int output) {
    double[] means = summary.response().means();
    double[] logCounts =
        Vectors.map(
            response.classes(),
            label -> Math.log(summary.labels().counts().getOrDefault(label, 1L)));
    return switch (kind) {
      case POISSON -> Math.log(Math.max(means[0] + means[1], 1e-12)) - means[1];
      case LOGISTIC -> logCounts[1] - logCounts[0] - means[1];
      case MULTINOMIAL -> logCounts[output] - Vectors.sum(logCounts) / logCounts.length;
      default -> 0;
    };
  }
}
