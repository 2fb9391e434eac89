package io.proxark.internal.check;

import io.proxark.spi.InvalidInputException;
import org.jspecify.annotations.Nullable;

/** Preconditions whose failure is the user's to mend. */
public final class Checks {
  private Checks() {}

  /** Throws {@link InvalidInputException} unless the condition holds; see {@link #invalid}. */
  public static void require(boolean condition, String message, @Nullable Object... values) {
    if (!condition) {
      throw invalid(message, values);
    }
  }

  /** The error whose text is the message with each {@code {}} replaced by the next value. */
  public static InvalidInputException invalid(String message, @Nullable Object... values) {
    StringBuilder text = new StringBuilder();
    int from = 0;
    for (Object value : values) {
      int at = message.indexOf("{}", from);
      text.append(message, from, at).append(value instanceof Double d ? plain(d) : value);
      from = at + 2;
    }
    return new InvalidInputException(text.append(message.substring(from)).toString());
  }

  /** A number as people write it: 2, not 2.0. It reads back exactly. */
  public static String plain(double value) {
    boolean whole = value == Math.rint(value) && Math.abs(value) < 1e15;
    return whole ? Long.toString((long) value) : Double.toString(value);
  }

  public static double positive(String name, double value) {
    require(value > 0 && Double.isFinite(value), "{} must be positive, but is {}", name, value);
    return value;
  }

  public static double nonNegative(String name, double value) {
    require(value >= 0 && Double.isFinite(value), "{} must be 0 or more, but is {}", name, value);
    return value;
  }

  public static double finite(String name, double value) {
    require(Double.isFinite(value), "{} must be a finite number, but is {}", name, value);
    return value;
  }

  public static double[] finite(String name, double[] values) {
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw invalid("{} must hold finite numbers, but entry {} is {}", name, i, values[i]);
      }
    }
    return values;
  }

  /** Whether this JVM can work with an array of so many doubles. */
  public static boolean fits(double numbers) {
    return numbers < Integer.MAX_VALUE - 8
        && numbers * Double.BYTES < Runtime.getRuntime().maxMemory();
  }

  /** Refuses, before allocating, an array of doubles that this JVM cannot work with. */
  public static void fitsInMemory(String what, double numbers) {
    long heap = Runtime.getRuntime().maxMemory();
    require(
        fits(numbers),
        "{} needs about {} MB, but the limit is {} MB. Make it smaller, or give Java more memory"
            + " (PROXARK_JAVA_OPTS=-Xmx…, or spark-submit's --driver-memory)",
        what,
        (long) (numbers * Double.BYTES) >> 20,
        Math.min(heap >> 20, 16_383));
  }
}
