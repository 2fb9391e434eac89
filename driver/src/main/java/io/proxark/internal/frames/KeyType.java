package io.proxark.internal.frames;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.regex.Pattern;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/** The narrowest of Spark's types that holds the levels of a key of numbers. */
enum KeyType {
  LONG,
  DECIMAL,
  TEXT;

  /** The most that a decimal has. */
  private static final int DIGITS = 38;

  private static final Pattern WHOLE = Pattern.compile("0|-?[1-9]\\d{0," + (DIGITS - 1) + "}");

  static KeyType of(String level) {
    return !WHOLE.matcher(level).matches()
        ? TEXT
        : new BigInteger(level).bitLength() < Long.SIZE ? LONG : DECIMAL;
  }

  KeyType or(KeyType other) {
    return compareTo(other) < 0 ? other : this;
  }

  DataType type() {
    return switch (this) {
      case LONG -> DataTypes.LongType;
      case DECIMAL -> DataTypes.createDecimalType(DIGITS, 0);
      case TEXT -> DataTypes.StringType;
    };
  }

  Object value(String level) {
    return switch (this) {
      case LONG -> Long.valueOf(level);
      case DECIMAL -> new BigDecimal(level);
      case TEXT -> level;
    };
  }
}
