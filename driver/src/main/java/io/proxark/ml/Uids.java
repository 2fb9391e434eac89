package io.proxark.ml;

import org.jspecify.annotations.Nullable;

/**
 * Hands a stage its uid before its own constructor has run. Spark's base classes make their Params
 * in their constructors, and ask for the uid then; Java cannot set a field that early.
 */
final class Uids {
  private static final ThreadLocal<String> PENDING = new ThreadLocal<>();

  /** Proof that a uid was announced, and the way to a private constructor. */
  record Announced(String uid) {}

  private Uids() {}

  static Announced announce(String uid) {
    PENDING.set(uid);
    return new Announced(uid);
  }

  /** The stage's own uid, once it has one. */
  static String or(@Nullable String own) {
    return own != null ? own : PENDING.get();
  }

  static String random(String prefix) {
    return org.apache.spark.ml.util.Identifiable$.MODULE$.randomUID(prefix);
  }
}
