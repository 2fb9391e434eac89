package io.proxark.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.text.Json;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.function.IntFunction;

/** The data of one chart. Its size is bounded, whatever the size of the problem. */
public record Figure(ObjectNode json) implements Serializable {
  private static final int MOST_BARS = 20;
  private static final int LONGEST_LABEL = 60;
  private static final int LONGEST_SIDE = 100;

  private static ObjectNode start(String kind, String title, String note) {
    return Json.object().put("kind", kind).put("title", title).put("note", note);
  }

  static double round(double value) {
    return Double.isFinite(value)
        ? new BigDecimal(value).round(new MathContext(4)).doubleValue()
        : value;
  }

  private static ArrayNode rounded(double[] values) {
    return Json.of(Vectors.map(values, Figure::round));
  }

  private static String cut(String label) {
    return label.codePointCount(0, label.length()) > LONGEST_LABEL
        ? label.substring(0, label.offsetByCodePoints(0, LONGEST_LABEL)) + "…"
        : label;
  }

  /** Bars for the largest values. */
  public static Figure bars(String title, double[] values, IntFunction<String> labels) {
    return bars(title, "", values, labels, j -> View.rounded(values[j]));
  }

  /** The same, with a text of its own at each bar. */
  public static Figure bars(
      String title,
      String note,
      double[] values,
      IntFunction<String> labels,
      IntFunction<String> texts) {
    int[] shown = Vectors.largest(values, MOST_BARS);
    int nonzeros = Vectors.support(values).length;
    String extent =
        nonzeros == 0
            ? "All are zero."
            : nonzeros > shown.length
                ? "The largest "
                    + shown.length
                    + " of "
                    + View.count(nonzeros, "nonzero value")
                    + "."
                : "";
    ObjectNode json = start("bars", title, nonzeros == 0 ? extent : (extent + " " + note).strip());
    json.set("values", rounded(Vectors.select(values, shown)));
    json.set("labels", Json.of(Arrays.stream(shown).mapToObj(labels).map(Figure::cut).toList()));
    json.set("texts", Json.of(Arrays.stream(shown).mapToObj(texts).toList()));
    return new Figure(json);
  }

  /** A table across the page, whose first row is its header. */
  public static Figure table(String title, String note, List<List<String>> rows) {
    ObjectNode json = start("table", title, note);
    json.putArray("rows")
        .addAll(rows.stream().map(row -> Json.of(row.stream().map(Figure::cut).toList())).toList());
    return new Figure(json);
  }

  /** A line for each label, to which each {@link #curve} adds a dot. */
  public static Figure dots(String title, String note, List<String> labels) {
    ObjectNode json = start("dots", title, note);
    json.set("labels", Json.of(labels.stream().map(Figure::cut).toList()));
    json.putArray("curves");
    json.putArray("marks");
    return new Figure(json);
  }

  /** Which axis is logarithmic. A logarithmic x falls to the right, as λ does along a path. */
  public enum Log {
    X,
    Y,
    NONE
  }

  /** A chart to which {@link #curve} adds. */
  public static Figure lines(String title, String note, String axis, double[] x, Log log) {
    ObjectNode json = start("lines", title, note).put("axis", axis).put("log", log.name());
    json.set("x", log == Log.X ? rounded(x) : Json.of(x));
    json.putArray("curves");
    json.putArray("marks");
    return new Figure(json);
  }

  public Figure curve(String name, double[] values) {
    ((ArrayNode) json.get("curves"))
        .addObject()
        .put("name", cut(name))
        .set("values", rounded(values));
    return this;
  }

  /** Shades the first curve between these limits. */
  public Figure band(double[] lower, double[] upper) {
    json.putArray("band").add(rounded(upper)).add(rounded(lower));
    return this;
  }

  public Figure mark(String name, double x) {
    ((ArrayNode) json.get("marks")).addObject().put("name", name).put("x", round(x));
    return this;
  }

  /**
   * A heat map, in which NaN is a missing cell. A large matrix shows each patch's largest entry.
   */
  public static Figure matrix(String title, String note, Matrix matrix) {
    int rows = Math.min(matrix.rows(), LONGEST_SIDE);
    int columns = Math.min(matrix.columns(), LONGEST_SIDE);
    double[] patches =
        Vectors.filled(rows * columns, matrix instanceof DenseMatrix ? Double.NaN : 0);
    matrix.forEach(
        (i, j, value) -> {
          int at =
              (int)
                  ((long) i * rows / matrix.rows() * columns
                      + (long) j * columns / matrix.columns());
          patches[at] =
              Double.isNaN(patches[at]) || Math.abs(value) > Math.abs(patches[at])
                  ? value
                  : patches[at];
        });
    double scale = Arrays.stream(patches).filter(Double::isFinite).map(Math::abs).max().orElse(0);
    byte[] levels = new byte[patches.length];
    for (int k = 0; k < levels.length; k++) {
      levels[k] =
          Double.isFinite(patches[k])
              ? (byte) Math.round(127 * Vectors.ratio(patches[k], scale))
              : Byte.MIN_VALUE;
    }
    String size =
        matrix.rows()
            + " × "
            + matrix.columns()
            + (levels.length < matrix.size() ? ", by the largest entry of each patch. " : ". ");
    return new Figure(
        start("matrix", title, (size + note).strip())
            .put("rows", rows)
            .put("columns", columns)
            .put("scale", View.rounded(scale))
            .put("levels", Base64.getEncoder().encodeToString(levels)));
  }

  public static Figure image(String title, byte[] png) {
    return new Figure(
        start("image", title, "").put("png", Base64.getEncoder().encodeToString(png)));
  }
}
