package io.proxark.internal.terms;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.text.TableRow;
import io.proxark.internal.text.ValuesRow;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.ToIntFunction;

/** Some features of a model, made of a row's cells. It holds all that was learned of the data. */
public interface Term extends Serializable {
  /** Adds a row's features. Many threads may share one. */
  @FunctionalInterface
  interface Encoder {
    void encode(TableRow row, Entries out);
  }

  /** A term's features at rising values of its column. */
  record Curve(double[] x, double[][] features) {
    private static final int POINTS = 60;

    /** Of a term of one column of numbers; empty if the range is. */
    static Optional<Curve> of(Term term, double from, double to) {
      if (!(from < to)) {
        return Optional.empty();
      }
      Encoder encoder = term.encoder(column -> 0);
      Curve curve = new Curve(new double[POINTS], new double[POINTS][term.width()]);
      for (int k = 0; k < POINTS; k++) {
        curve.x[k] = from + (to - from) * k / (POINTS - 1);
        Entries entries = new Entries();
        encoder.encode(new ValuesRow(new Object[] {curve.x[k]}), entries);
        for (int e = 0; e < entries.count(); e++) {
          curve.features[k][entries.indices()[e]] = entries.values()[e];
        }
      }
      return Optional.of(curve);
    }
  }

  /** A weighted sum of a term's coefficients. */
  record Contrast(int[] features, double[] weights) {}

  /** As in the formula. */
  String label();

  /** Those that it reads. */
  List<String> columns();

  /** Those of its features. */
  List<String> names();

  default int width() {
    return names().size();
  }

  /** For rows that have its columns at these positions. */
  Encoder encoder(ToIntFunction<String> positions);

  /** With a {@code kind} under which {@link Terms} reads it. */
  ObjectNode toJson();

  /** With missing cells filled in if the mean is known, or else with none filled in. */
  Term filling(boolean fills);

  /** With what a fit has found: the means of its features, and their coefficients by output. */
  default Term fitted(double[] means, double[][] coefficients) {
    return this;
  }

  /** By output, its mean effect, which a row without any of its features is to get. */
  default double[] meanEffects() {
    return new double[0];
  }

  /** Whether its features are indicators, of which each row has one. */
  default boolean hasLevels() {
    return false;
  }

  /** The features that the terms before it span, given those that have rows. */
  default int[] redundant(IntPredicate hasRows) {
    return new int[0];
  }

  /** Its effect rises with its column if none of these is negative. Empty if it has no order. */
  default List<Contrast> rises() {
    return List.of();
  }

  /** Empty unless its effect is a function of one number. */
  default Optional<Curve> curve() {
    return Optional.empty();
  }
}
