package io.proxark.internal.terms;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.text.Json;
import io.proxark.internal.text.TableRow;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;

/**
 * A column of numbers, as it is. A figure that is not known is NaN.
 *
 * @param fill what stands in for a missing cell
 */
public record NumberTerm(String column, double fill, double mean, double least, double greatest)
    implements Term {

  public static NumberTerm of(String column) {
    return new NumberTerm(column, Double.NaN, Double.NaN, Double.NaN, Double.NaN);
  }

  static NumberTerm of(String column, Observed seen) {
    return new NumberTerm(column, seen.fill(), seen.mean(), seen.least(), seen.greatest());
  }

  public static Variable variable(String column, boolean asked) {
    return new Variable(column, column, Variable.Use.NUMBERS, asked, seen -> of(column, seen));
  }

  static NumberTerm read(Json json) {
    return new NumberTerm(
        json.get("name").text(),
        json.optionalNumber("fill"),
        json.optionalNumber("mean"),
        Double.NaN,
        Double.NaN);
  }

  @Override
  public ObjectNode toJson() {
    ObjectNode json = Terms.json("number", column);
    json.set("fill", Json.of(fill));
    return json.set("mean", Json.of(mean));
  }

  @Override
  public String label() {
    return column;
  }

  @Override
  public List<String> columns() {
    return List.of(column);
  }

  @Override
  public List<String> names() {
    return columns();
  }

  @Override
  public Encoder encoder(ToIntFunction<String> positions) {
    int position = positions.applyAsInt(column);
    return (row, out) -> out.add(0, value(row, position, out));
  }

  /** The cell, or its fill. If there is neither, the entries note that. */
  double value(TableRow row, int position, Entries out) {
    double value = row.amount(position, column);
    if (Double.isNaN(value) && Double.isNaN(fill)) {
      out.lack(column);
    }
    return Double.isNaN(value) ? fill : value;
  }

  @Override
  public NumberTerm filling(boolean fills) {
    double other = !fills ? Double.NaN : Double.isNaN(fill) ? mean : fill;
    return new NumberTerm(column, other, mean, least, greatest);
  }

  @Override
  public Term fitted(double[] means, double[][] coefficients) {
    return new NumberTerm(column, fill, means[0], least, greatest);
  }

  @Override
  public List<Contrast> rises() {
    return List.of(new Contrast(new int[] {0}, new double[] {1}));
  }

  @Override
  public Optional<Curve> curve() {
    return Curve.of(this, least, greatest);
  }
}
