package io.proxark.internal.loss;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.data.Labels;
import io.proxark.internal.data.Response;
import io.proxark.internal.data.Summary;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.stored.Link;
import java.util.Arrays;
import java.util.stream.Collectors;

/** A loss for classes. Unless it says otherwise there are two, with y = −1 and +1. */
interface Classifier extends Family {
  @Override
  default boolean classifies() {
    return true;
  }

  @Override
  default int tail(double y) {
    return (int) y;
  }

  @Override
  default Link link() {
    return Link.MARGIN;
  }

  @Override
  default Response response(Summary data, boolean intercept) {
    Labels labels = data.labels();
    double[] classes = labels.classes();
    require(
        classes.length > 1,
        "every row has the class '{}'; a classifier needs at least two classes",
        labels.name(classes[0]));
    require(
        classes.length <= Labels.MOST_CLASSES,
        "the label has more than {} classes. For a numeric response use a regression loss, such as"
            + " squared",
        Labels.MOST_CLASSES);
    boolean signed = outputs(classes.length) == 1;
    require(
        !signed || classes.length == 2,
        "the {} loss is for two classes, but the label has {} ({}, …). Use the multinomial loss",
        Families.nameOf(this),
        classes.length,
        Arrays.stream(classes).limit(3).mapToObj(labels::name).collect(Collectors.joining(", ")));
    require(
        signed || (data.response().means()[1] == 0 && data.response().squares()[1] == 0),
        "an offset has no meaning with the multinomial loss: adding it to every class changes"
            + " nothing. Leave it out");
    return new Response(classes, signed, 0);
  }

  /** The logarithm of each class's number of rows. A class without any counts as half a row. */
  static double[] logCounts(Labels labels) {
    return Vectors.map(
        labels.classes(),
        label -> Math.log(Math.max(0.5, (double) labels.counts().getOrDefault(label, 0L))));
  }
}
