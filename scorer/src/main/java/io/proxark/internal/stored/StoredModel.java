package io.proxark.internal.stored;

import io.proxark.internal.terms.Key;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.terms.Terms;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A model with the encoding of its data, as model.json holds them.
 *
 * @param parameter that of the loss; of Weibull times, their scale σ
 * @param classes their names in order; empty for regression
 * @param first the entry of a vector that is feature 0
 * @param coefficients by output and feature
 * @param keys in the order of the schema's
 * @param status of its fit; null if it is not known
 */
public record StoredModel(
    String loss,
    double parameter,
    Link link,
    List<String> classes,
    int first,
    double[][] coefficients,
    double[] intercepts,
    Schema schema,
    List<KeyTerms> keys,
    @Nullable String status)
    implements Serializable {

  /** The names of the outputs, if there are several. */
  public List<String> outputs() {
    return intercepts.length > 1 ? classes : List.of();
  }

  public int features() {
    return coefficients[0].length;
  }

  public List<String> featureNames() {
    List<String> names =
        Stream.concat(schema.entries().stream(), schema.featureNames().stream()).toList();
    return names.size() == features()
        ? names
        : IntStream.range(first, first + features()).mapToObj(Integer::toString).toList();
  }

  public StoredModel withStatus(@Nullable String other) {
    return new StoredModel(
        loss, parameter, link, classes, first, coefficients, intercepts, schema, keys, other);
  }

  /** With another way to read the data, which has some or all of its keys. */
  public StoredModel reading(Schema other) {
    List<String> names = other.keys().stream().map(Key::name).toList();
    List<KeyTerms> left = keys.stream().filter(key -> names.contains(key.name())).toList();
    return new StoredModel(
        loss, parameter, link, classes, first, coefficients, intercepts, other, left, status);
  }

  /**
   * The same predictions for rows with known levels, with each term's mean effect moved into the
   * intercept. A row that has no level then gets that.
   */
  public StoredModel centred() {
    double[][] moved = Arrays.stream(coefficients).map(double[]::clone).toArray(double[][]::new);
    double[] means = intercepts.clone();
    int[] starts = Terms.starts(schema.terms());
    for (int t = 0; t < schema.terms().size(); t++) {
      double[] effects = schema.terms().get(t).meanEffects();
      for (int c = 0; c < effects.length; c++) {
        means[c] += effects[c];
        for (int f = starts[t]; f < starts[t + 1]; f++) {
          moved[c][f] -= effects[c];
        }
      }
    }
    return new StoredModel(
        loss, parameter, link, classes, first, moved, means, schema, keys, status);
  }
}
