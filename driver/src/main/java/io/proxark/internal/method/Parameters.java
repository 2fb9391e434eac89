package io.proxark.internal.method;

import static io.proxark.internal.check.Checks.require;

import java.util.List;
import java.util.Map;

/** The values that the user gave a method, with checks that name the inequality that failed. */
final class Parameters {
  private final String method;
  private final Map<String, double[]> given;

  Parameters(String method, List<String> known, Map<String, double[]> given) {
    this.method = method;
    this.given = given;
    for (String name : given.keySet()) {
      require(
          known.contains(name),
          "{} has no parameter '{}'; it has {}",
          method,
          name,
          String.join(", ", known));
    }
  }

  boolean has(String name) {
    return given.containsKey(name);
  }

  double get(String name, double fallback) {
    double[] values = all(name, fallback);
    require(values.length == 1, "{} takes one value for {}, not {}", method, name, values.length);
    return values[0];
  }

  double[] all(String name, double... fallback) {
    return given.getOrDefault(name, fallback);
  }

  double positive(String name, double fallback) {
    return above(name, fallback, 0, "0");
  }

  double above(String name, double fallback, double bound, String formula) {
    double value = get(name, fallback);
    check(value > bound, name + " > " + formula, name, value, bound);
    return value;
  }

  double atLeast(String name, double fallback, double bound, String formula) {
    double value = get(name, fallback);
    check(value >= bound, name + " >= " + formula, name, value, bound);
    return value;
  }

  /** A value strictly between 0 and the limit. */
  double below(String name, double fallback, int limit) {
    double value = get(name, fallback);
    require(
        value > 0 && value < limit,
        "{} needs 0 < {} < {}, but {} = {}",
        method,
        name,
        limit,
        name,
        value);
    return value;
  }

  /** The relaxation factor. */
  double gamma() {
    return below("gamma", 1.5, 2);
  }

  double beta() {
    return positive("beta", 1);
  }

  void check(boolean holds, String inequality, String name, double value, double bound) {
    require(
        holds,
        "{} needs {}, but {} = {} and the right side is {}",
        method,
        inequality,
        name,
        value,
        bound);
  }
}
