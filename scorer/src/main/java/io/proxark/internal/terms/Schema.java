package io.proxark.internal.terms;

import io.proxark.internal.syntax.Computed;
import io.proxark.internal.text.Habits;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a table's columns become features. It is saved with a model, so that new data is encoded
 * alike. Wherever it names a column, that may be a computed one.
 *
 * @param terms their features follow those of any {@code vector}
 * @param entries the names of the vector's entries; empty if they have none
 * @param keys the columns whose levels have coefficients of their own
 */
public record Schema(
    List<Term> terms,
    @Nullable String vector,
    List<String> entries,
    @Nullable String label,
    @Nullable String weight,
    @Nullable String offset,
    List<Key> keys,
    Sides sides,
    Habits habits,
    Source source)
    implements Serializable {

  /**
   * The columns that serve a fit or its standard errors alone.
   *
   * @param event whether a survival time ended in its event
   * @param start the time after which a row is at risk; null if that is from the beginning
   * @param stratum null if survival times have only one
   */
  public record Sides(
      @Nullable String event, @Nullable String start, @Nullable Key stratum, List<Key> clusters)
      implements Serializable {
    public static final Sides NONE = new Sides(null, null, null, List.of());
  }

  /**
   * What a formula asks of a term's coefficients.
   *
   * @param fused the penalty on the differences of neighbours
   * @param direction 1 if its effect must rise, −1 if it must fall, and else 0
   */
  public record Shape(double fused, int direction) implements Serializable {
    public static final Shape FREE = new Shape(0, 0);
  }

  /**
   * What a formula says beside its terms and columns.
   *
   * @param formula null if options chose the columns
   * @param shapes by the position of their term
   * @param trials whether the label is a share of successes, and the weight counts the trials
   */
  public record Source(
      @Nullable String formula,
      List<Computed> computed,
      Map<Integer, Shape> shapes,
      boolean intercept,
      boolean trials)
      implements Serializable {
    public static final Source NONE = new Source(null, List.of(), Map.of(), true, false);
  }

  /** With the features in one column of vectors. */
  public static Schema ofVectors(
      String vector,
      @Nullable String label,
      @Nullable String weight,
      @Nullable String offset,
      List<Key> keys) {
    return new Schema(
        List.of(),
        vector,
        List.of(),
        label,
        weight,
        offset,
        keys,
        Sides.NONE,
        Habits.NONE,
        Source.NONE);
  }

  public List<String> featureNames() {
    return Terms.names(terms);
  }

  /** The columns that a row needs for its predictor, but for the keys themselves. */
  public Stream<String> predictors() {
    return Stream.of(
            Stream.of(vector, offset),
            terms.stream().flatMap(term -> term.columns().stream()),
            keys.stream().flatMap(Key::slopeColumns))
        .flatMap(names -> names)
        .filter(Objects::nonNull)
        .distinct();
  }

  /** The computed column of that name, if there is one. */
  public Optional<Computed> computed(String column) {
    return source.computed().stream().filter(own -> own.name().equals(column)).findAny();
  }

  /** The columns of the data that one is made of. */
  public Stream<String> inputs(String column) {
    return computed(column).map(own -> own.inputs().stream()).orElseGet(() -> Stream.of(column));
  }

  public Schema withKeys(List<Key> others) {
    return new Schema(terms, vector, entries, label, weight, offset, others, sides, habits, source);
  }

  public Schema withSides(Sides others) {
    return new Schema(terms, vector, entries, label, weight, offset, keys, others, habits, source);
  }

  public Schema withEntries(List<String> names) {
    return new Schema(terms, vector, names, label, weight, offset, keys, sides, habits, source);
  }

  public Schema withTerms(List<Term> others) {
    return new Schema(others, vector, entries, label, weight, offset, keys, sides, habits, source);
  }

  public Schema withShapes(Map<Integer, Shape> shapes) {
    Source shaped =
        new Source(
            source.formula(), source.computed(), shapes, source.intercept(), source.trials());
    return new Schema(terms, vector, entries, label, weight, offset, keys, sides, habits, shaped);
  }

  /** With another label and offset. */
  public Schema predicting(String other, @Nullable String added) {
    return new Schema(terms, vector, entries, other, weight, added, keys, sides, habits, source);
  }

  /** With a column of numbers as the last feature. */
  public Schema followedBy(String column) {
    return withTerms(Stream.concat(terms.stream(), Stream.of(NumberTerm.of(column))).toList());
  }

  public Schema computing(Computed column) {
    List<Computed> all = Stream.concat(source.computed().stream(), Stream.of(column)).toList();
    Source more =
        new Source(source.formula(), all, source.shapes(), source.intercept(), source.trials());
    return new Schema(terms, vector, entries, label, weight, offset, keys, sides, habits, more);
  }

  /** With the means of the features, and the mean effects of these coefficients, by output. */
  public Schema fitted(double[] means, double[][] coefficients) {
    int[] starts = Terms.starts(terms);
    List<Term> known =
        IntStream.range(0, terms.size())
            .mapToObj(
                t ->
                    terms
                        .get(t)
                        .fitted(
                            Arrays.copyOfRange(means, starts[t], starts[t + 1]),
                            Arrays.stream(coefficients)
                                .map(row -> Arrays.copyOfRange(row, starts[t], starts[t + 1]))
                                .toArray(double[][]::new)))
            .toList();
    return withTerms(known)
        .withKeys(
            keys.stream().map(key -> key.groups().isEmpty() ? key.among(known) : key).toList());
  }

  /** With missing cells filled in wherever the mean is known, or else nowhere. */
  public Schema filling(boolean fills) {
    return withTerms(terms.stream().map(term -> term.filling(fills)).toList())
        .withKeys(keys.stream().map(key -> key.filling(fills)).toList());
  }
}
