package io.proxark.internal.io.table;

import io.proxark.internal.data.Factor;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Program;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a table's columns become features. It is saved with a model, so that new data is encoded
 * alike.
 *
 * @param inputs the feature columns; empty if {@code vector} holds the features
 * @param entries the names of the vector's entries; empty if they have none
 * @param keys the columns whose levels have coefficients of their own
 */
public record Schema(
    List<Input> inputs,
    @Nullable String vector,
    List<String> entries,
    @Nullable String label,
    @Nullable String weight,
    @Nullable String offset,
    List<Key> keys,
    Sides sides,
    Habits habits)
    implements Serializable {
  /**
   * One feature column.
   *
   * @param levels for text, its values in order, each of which is a feature; null for numbers and
   *     for hashed text
   * @param buckets the number of features that text is hashed into, or 0
   * @param fill what stands in for a missing number; NaN if nothing does. For text, any number
   *     means that a missing cell gets the mean effect.
   * @param mean of the numbers that the model was fitted to; NaN if it is not known
   * @param meanEffects of text, by output, over the rows that the model was fitted to; empty if
   *     they are not known
   */
  public record Input(
      String name,
      @Nullable List<String> levels,
      int buckets,
      double fill,
      double mean,
      double[] meanEffects)
      implements Serializable {
    /** Before a fit. */
    Input(String name, @Nullable List<String> levels, int buckets, double fill) {
      this(name, levels, buckets, fill, Double.NaN, Program.NOTHING);
    }

    public boolean isText() {
      return levels != null || buckets > 0;
    }

    int width() {
      return levels != null ? levels.size() : Math.max(1, buckets);
    }

    Stream<String> featureNames() {
      if (buckets > 0) {
        return IntStream.range(0, buckets).mapToObj(bucket -> name + "#" + bucket);
      }
      return levels == null ? Stream.of(name) : levels.stream().map(level -> name + "=" + level);
    }
  }

  /**
   * A column whose levels part the rows.
   *
   * @param numeric whether it holds numbers, so that 7.0 is the level 7
   * @param slopes their names, which are those of features unless a vector holds them
   */
  public record Key(String name, boolean numeric, List<String> slopes, @Nullable String slopeVector)
      implements Serializable {}

  /**
   * The columns that serve a fit or its standard errors alone.
   *
   * @param event whether a survival time ended in its event
   * @param stratum null if survival times have only one
   */
  public record Sides(@Nullable String event, @Nullable Key stratum, @Nullable Key cluster)
      implements Serializable {
    public static final Sides NONE = new Sides(null, null, null);
  }

  /** With the features in one column of vectors. */
  public static Schema ofVectors(
      String vector,
      @Nullable String label,
      @Nullable String weight,
      @Nullable String offset,
      List<Key> keys) {
    return new Schema(
        List.of(), vector, List.of(), label, weight, offset, keys, Sides.NONE, Habits.NONE);
  }

  public List<String> featureNames() {
    return inputs.stream().flatMap(Input::featureNames).toList();
  }

  /** The features of the columns of text. */
  public List<Factor> factors() {
    List<Factor> factors = new ArrayList<>();
    int feature = 0;
    for (Input input : inputs) {
      if (input.isText()) {
        factors.add(new Factor(feature, feature + input.width(), input.buckets() > 0));
      }
      feature += input.width();
    }
    return factors;
  }

  public Schema withKeys(List<Key> others) {
    return new Schema(inputs, vector, entries, label, weight, offset, others, sides, habits);
  }

  public Schema withSides(Sides others) {
    return new Schema(inputs, vector, entries, label, weight, offset, keys, others, habits);
  }

  public Schema withEntries(List<String> names) {
    return new Schema(inputs, vector, names, label, weight, offset, keys, sides, habits);
  }

  /** With a column of numbers as the last feature, after those of the vector. */
  public Schema followedBy(String column) {
    return with(List.of(new Input(column, null, 0, Double.NaN)));
  }

  private Schema with(List<Input> others) {
    return new Schema(others, vector, entries, label, weight, offset, keys, sides, habits);
  }

  /** With the means of the features, and the mean effects of these coefficients, by output. */
  public Schema withMeans(double[] means, double[][] coefficients) {
    List<Input> known = new ArrayList<>();
    int feature = 0;
    for (Input input : inputs) {
      int first = feature;
      known.add(
          new Input(
              input.name(),
              input.levels(),
              input.buckets(),
              input.fill(),
              input.isText() ? Double.NaN : means[feature],
              Vectors.of(
                  input.isText() ? coefficients.length : 0,
                  c -> Vectors.dot(means, first, coefficients[c], first, input.width()))));
      feature += input.width();
    }
    return with(known);
  }

  /** With missing cells filled in wherever the mean is known, or else nowhere. */
  public Schema filling(boolean fills) {
    return with(
        inputs.stream()
            .map(
                input -> {
                  double fill =
                      input.isText() ? 0 : Double.isNaN(input.fill()) ? input.mean() : input.fill();
                  return new Input(
                      input.name(),
                      input.levels(),
                      input.buckets(),
                      fills ? fill : Double.NaN,
                      input.mean(),
                      input.meanEffects());
                })
            .toList());
  }
}
