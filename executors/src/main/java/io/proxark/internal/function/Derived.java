package io.proxark.internal.function;

import io.proxark.spi.ConvexFunction;

/** A function that a rule made from another. */
public interface Derived extends ConvexFunction {
  Transformed rule();
}
