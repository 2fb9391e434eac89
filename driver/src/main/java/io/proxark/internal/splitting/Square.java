package io.proxark.internal.splitting;

import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;

/** One term weight·‖vector‖² of a method's norm. A weight may be negative; the sum is not. */
public record Square(double weight, Space space, Vec vector) {
  /** The inner product that belongs to the norm, for two lists from the same method. */
  public static DoubleSupplier inner(List<Square> a, List<Square> b) {
    DoubleSupplier[] dots = new DoubleSupplier[a.size()];
    Arrays.setAll(dots, k -> a.get(k).space.dot(a.get(k).vector, b.get(k).vector));
    return () -> Vectors.sum(Vectors.of(dots.length, k -> a.get(k).weight * dots[k].getAsDouble()));
  }

  /** The same term as one vector, for many inner products. It forces no round. */
  public Square stored() {
    return new Square(weight, space, space.pin(vector));
  }
}
