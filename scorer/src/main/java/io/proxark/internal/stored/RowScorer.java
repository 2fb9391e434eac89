package io.proxark.internal.stored;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.syntax.Computed;
import io.proxark.internal.syntax.ComputedCells;
import io.proxark.internal.terms.Entries;
import io.proxark.internal.terms.Key;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.terms.Term;
import io.proxark.internal.terms.Terms;
import io.proxark.internal.text.TableRow;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Applies a model to one row of values at a time. Many threads may share one. */
public final class RowScorer {
  /** Finds the coefficients of a level of one of the model's keys; null if it has no such level. */
  @FunctionalInterface
  public interface Levels {
    double @Nullable [] of(int key, String level);
  }

  private final StoredModel model;
  private final Schema schema;
  private final boolean skips;
  private final List<String> columns;
  private final Map<String, Integer> positions = new HashMap<>();
  private final ComputedCells computed;
  private final Term.Encoder encoder;
  private final List<Key.Slopes> slopes;

  /** With {@code skips}, a row that lacks a cell has no prediction; without, it is refused. */
  public RowScorer(StoredModel stored, boolean skips) {
    this.model = stored.centred();
    this.schema = stored.schema();
    this.skips = skips;
    columns = columns(schema);
    columns.forEach(column -> positions.put(column, positions.size()));
    List<Computed> own = used(schema).flatMap(column -> schema.computed(column).stream()).toList();
    own.forEach(column -> positions.put(column.name(), positions.size()));
    computed = new ComputedCells(columns.size(), own, this::position);
    encoder = Terms.encoder(schema.terms(), this::position);
    slopes = schema.keys().stream().map(key -> key.slopes(this::position)).toList();
  }

  private static Stream<String> used(Schema schema) {
    return Stream.concat(schema.predictors(), schema.keys().stream().map(Key::name)).distinct();
  }

  /** The columns of a row's values, in their order. */
  public static List<String> columns(Schema schema) {
    return used(schema).flatMap(schema::inputs).distinct().toList();
  }

  public List<String> columns() {
    return columns;
  }

  private int position(String column) {
    Integer position = positions.get(column);
    require(
        position != null,
        "the model computes {} from itself; its file is damaged",
        Names.quote(column));
    return requireNonNull(position);
  }

  /** The level that a row has of a key; null if a cell is missing. */
  public @Nullable String level(int key, TableRow values) {
    TableRow row = computed.after(values);
    Key own = schema.keys().get(key);
    return row.isMissing(position(own.name())) ? null : own.level(row, position(own.name()));
  }

  /** The cells of the outputs. The entries are room to work in. */
  public @Nullable Object[] score(
      TableRow values, Levels levels, Outputs outputs, Entries entries) {
    TableRow row = computed.after(values);
    entries.clear();
    double[] eta = shared(values, row, entries);
    String stratum = "";
    for (int k = 0; k < slopes.size(); k++) {
      Key key = schema.keys().get(k);
      double[] z = new double[key.slopes().size()];
      if (key.slopeVector() == null) {
        slopes.get(k).write(row, entries, z, 0);
      } else {
        z = vector(values, key.slopeVector(), 0, z.length, entries);
      }
      String level = level(k, values);
      double[] own = level == null ? null : levels.of(k, level);
      for (int a = 0; own != null && a < (1 + z.length) * eta.length; a++) {
        eta[a % eta.length] += own[a] * (a < eta.length ? 1 : z[a / eta.length - 1]);
      }
      stratum = key.role() != Key.Role.STRATUM ? stratum : own == null ? null : level;
    }
    if (!entries.missing().isEmpty()) {
      require(
          skips,
          "a row lacks its cell of {}. Fill it in, or use the mean of the model's data (--missing"
              + " mean), or leave such rows without a prediction (--missing skip)",
          Names.quote(entries.missing().get(0)));
      eta[0] = Double.NaN;
    } else if (!isFinite(eta)) {
      throw Checks.invalid("a row has features that are missing, infinite or far too large");
    }
    return outputs.cells(eta, stratum);
  }

  private static boolean isFinite(double[] eta) {
    boolean finite = true;
    for (double value : eta) {
      finite &= Double.isFinite(value);
    }
    return finite;
  }

  private double[] shared(TableRow values, TableRow row, Entries entries) {
    encoder.encode(row, entries);
    if (schema.vector() != null) {
      double[] vector = vector(values, schema.vector(), model.first(), model.features(), entries);
      IntStream.range(0, vector.length).forEach(f -> entries.add(f, vector[f]));
    }
    double offset = 0;
    if (schema.offset() != null) {
      offset = row.amount(position(schema.offset()), schema.offset());
      if (Double.isNaN(offset)) {
        entries.lack(schema.offset());
      }
    }
    double[] eta = model.intercepts().clone();
    for (int c = 0; c < eta.length; c++) {
      double[] coefficients = model.coefficients()[c];
      eta[c] += offset;
      for (int e = 0; e < entries.count(); e++) {
        eta[c] += coefficients[entries.indices()[e]] * entries.values()[e];
      }
    }
    return eta;
  }

  /**
   * A file that numbers its features from 1 gave the model no entry 0, and a vector need have none.
   */
  private double[] vector(TableRow values, String column, int first, int length, Entries entries) {
    double[] vector = values.vector(position(column));
    if (vector == null) {
      entries.lack(column);
      return new double[length];
    }
    if (vector.length == length || vector.length == first + length) {
      return Arrays.copyOfRange(vector, vector.length - length, vector.length);
    }
    throw Checks.invalid("{} must be an array of {} numbers", Names.quote(column), length);
  }
}
