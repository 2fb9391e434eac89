package io.proxark.internal.terms;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.syntax.Arguments;
import io.proxark.internal.syntax.Node;
import io.proxark.internal.text.Json;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * R's {@code bs} and {@code ns}: the B-splines but the first, or for a natural spline their
 * combinations that do not bend at the ends, beyond which they are straight.
 *
 * @param knots those between the ends, ascending
 */
record SplineTerm(
    String label, NumberTerm x, boolean natural, int degree, double from, double[] knots, double to)
    implements Term {
  private static final int CUBIC = 3;
  private static final int HIGHEST_DEGREE = 10;
  private static final int MOST_FEATURES = 1000;
  private static final String ENDS = "Boundary.knots";

  /** A quantile on an end moves in by this share of the way to the next knot, as in R. */
  private static final double SHOVE = 0.125;

  static Variable call(Node call, Variable.Scope scope) {
    boolean natural = call.text().equals("ns");
    Arguments arguments =
        natural
            ? new Arguments(call, "x", "df", "knots", ENDS)
            : new Arguments(call, "x", "df", "knots", "degree", ENDS);
    String column = scope.numbers(arguments.get("x"));
    int degree = arguments.has("degree") ? arguments.whole("degree", 1, HIGHEST_DEGREE) : CUBIC;
    int least = natural ? 1 : degree;
    int inner = arguments.has("df") ? arguments.whole("df", least, MOST_FEATURES) - least : 0;
    double[] given = arguments.has("knots") ? arguments.numbers("knots") : null;
    double[] ends = arguments.has(ENDS) ? arguments.numbers(ENDS) : null;
    if (ends != null && (ends.length != 2 || !(ends[0] < ends[1]))) {
      throw arguments.get(ENDS).error("{} must be two rising numbers", ENDS);
    }
    return new Variable(
        call.toString(),
        column,
        Variable.Use.ORDER,
        true,
        seen -> {
          double from = ends == null ? seen.least() : ends[0];
          double to = ends == null ? seen.greatest() : ends[1];
          if (!(from < to)) {
            throw call.error("{} has only one value, and so no spline", column);
          }
          SplineTerm term =
              new SplineTerm(
                  call.toString(),
                  NumberTerm.of(column, seen),
                  natural,
                  degree,
                  from,
                  given == null
                      ? quantiles(seen, inner, from, to, degree)
                      : Arrays.stream(given).sorted().toArray(),
                  to);
          if (!term.isValid()) {
            throw call.error(
                "the knots must lie between {} and {}, with at most {} at one place",
                from,
                to,
                degree);
          }
          return term;
        });
  }

  /**
   * Of more knots at one place than the degree, which would break the curve, the rest are left out.
   */
  private static double[] quantiles(Observed seen, int count, double from, double to, int degree) {
    double[] found =
        IntStream.rangeClosed(1, count)
            .mapToDouble(k -> seen.quantile(k / (count + 1.0), from, to))
            .toArray();
    double lowest = Arrays.stream(found).filter(knot -> knot > from).min().orElse(to);
    double highest = Arrays.stream(found).filter(knot -> knot < to).max().orElse(from);
    double[] inside =
        Arrays.stream(found)
            .map(knot -> knot <= from ? from + SHOVE * (lowest - from) : knot)
            .map(knot -> knot >= to ? to - SHOVE * (to - highest) : knot)
            .toArray();
    return IntStream.range(0, count)
        .filter(k -> k < degree || inside[k] != inside[k - degree])
        .mapToDouble(k -> inside[k])
        .toArray();
  }

  private boolean isValid() {
    return from < to
        && degree >= 1
        && (natural ? degree == CUBIC : degree <= HIGHEST_DEGREE)
        && knots.length <= MOST_FEATURES
        && IntStream.range(0, knots.length)
            .allMatch(
                k ->
                    knots[k] > from
                        && knots[k] < to
                        && (k < 1 || knots[k] >= knots[k - 1])
                        && (k < degree || knots[k] > knots[k - degree]));
  }

  static SplineTerm read(Json json) {
    SplineTerm term =
        new SplineTerm(
            json.get("label").text(),
            NumberTerm.read(json),
            json.get("kind").text().equals("ns"),
            json.get("degree").count(),
            json.get("from").number(),
            json.get("knots").numbers(),
            json.get("to").number());
    if (!term.isValid()) {
      throw json.error("its knots are out of order; the file is damaged");
    }
    return term;
  }

  @Override
  public ObjectNode toJson() {
    return x.toJson()
        .put("kind", natural ? "ns" : "bs")
        .put("label", label)
        .put("degree", degree)
        .put("from", from)
        .put("to", to)
        .set("knots", Json.of(knots));
  }

  @Override
  public List<String> columns() {
    return x.columns();
  }

  @Override
  public int width() {
    return knots.length + (natural ? 1 : degree);
  }

  @Override
  public List<String> names() {
    return IntStream.rangeClosed(1, width())
        .mapToObj(k -> width() == 1 ? label : label + k)
        .toList();
  }

  private BSplines basis() {
    return BSplines.of(from, knots, to, degree);
  }

  /**
   * By B-spline, its part in each feature. For a natural spline these are the last columns of Q in
   * the QR factors of the second derivatives at the ends, by Householder's reflections as in R.
   */
  private double[][] mixture() {
    BSplines basis = basis();
    int count = basis.count();
    double[][] rows = new double[count][count];
    IntStream.range(1, count).forEach(k -> rows[k][k] = 1);
    if (natural) {
      double[][] bends = {basis.atEnd(false, 2), basis.atEnd(true, 2)};
      for (int end = 0; end < bends.length; end++) {
        double[] mirror = mirror(bends[end], end + 1);
        reflect(mirror, bends[1]);
        Arrays.stream(rows).forEach(row -> reflect(mirror, row));
      }
    }
    return Arrays.stream(rows)
        .map(row -> Arrays.copyOfRange(row, count - width(), count))
        .toArray(double[][]::new);
  }

  /** The normal of the reflection that clears a vector after the pivot, and leaves it before. */
  private static double[] mirror(double[] vector, int pivot) {
    double[] normal = vector.clone();
    Arrays.fill(normal, 0, pivot, 0);
    normal[pivot] += (normal[pivot] < 0 ? -1 : 1) * Math.sqrt(dot(normal, normal));
    return normal;
  }

  private static void reflect(double[] normal, double[] vector) {
    double along = 2 * dot(normal, vector) / dot(normal, normal);
    Arrays.setAll(vector, k -> vector[k] - along * normal[k]);
  }

  private static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(k -> a[k] * b[k]).sum();
  }

  @Override
  public Encoder encoder(ToIntFunction<String> positions) {
    int position = positions.applyAsInt(x.column());
    BSplines basis = basis();
    double[][] mixture = mixture();
    double[][] slopes =
        natural ? new double[][] {basis.atEnd(false, 1), basis.atEnd(true, 1)} : new double[0][];
    int width = width();
    return (row, out) -> {
      double value = x.value(row, position, out);
      double inside = natural ? Math.max(from, Math.min(to, value)) : value;
      double[] values = new double[degree + 1];
      int first = basis.evaluate(inside, values);
      for (int k = 0; natural && inside != value && k <= degree; k++) {
        values[k] += (value - inside) * slopes[value < from ? 0 : 1][first + k];
      }
      int end = natural ? width : first + degree;
      for (int feature = natural ? 0 : Math.max(0, first - 1); feature < end; feature++) {
        double sum = 0;
        for (int k = 0; k <= degree; k++) {
          sum += values[k] * mixture[first + k][feature];
        }
        out.add(feature, sum);
      }
    };
  }

  @Override
  public Term filling(boolean fills) {
    return new SplineTerm(label, x.filling(fills), natural, degree, from, knots, to);
  }

  /**
   * A spline rises if its B-splines' coefficients do. At a natural end the first step is a multiple
   * of the second, and so says nothing more.
   */
  @Override
  public List<Contrast> rises() {
    double[][] mixture = mixture();
    int skipped = natural ? 1 : 0;
    return IntStream.range(1 + skipped, mixture.length - skipped)
        .mapToObj(
            k -> {
              int[] features =
                  IntStream.range(0, width())
                      .filter(f -> mixture[k][f] != mixture[k - 1][f])
                      .toArray();
              return new Contrast(
                  features,
                  Arrays.stream(features)
                      .mapToDouble(f -> mixture[k][f] - mixture[k - 1][f])
                      .toArray());
            })
        .toList();
  }

  @Override
  public Optional<Curve> curve() {
    return Curve.of(this, from, to);
  }
}
