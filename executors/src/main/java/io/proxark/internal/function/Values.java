package io.proxark.internal.function;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;

/** A parameter with one value for each coordinate, or one value for all of them. */
public record Values(double[] values) implements Serializable {
  public Values {
    require(values.length > 0, "a parameter of a function is empty; give at least one number");
  }

  public static Values of(double... values) {
    return new Values(values.clone());
  }

  public double at(int index) {
    return values[values.length == 1 ? 0 : index];
  }

  public boolean accepts(int length) {
    return values.length == 1 || values.length == length;
  }

  public double[] expand(int length) {
    return Vectors.of(length, this::at);
  }
}
