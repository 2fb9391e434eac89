package io.proxark.internal.round;

import java.lang.ref.SoftReference;
import org.jspecify.annotations.Nullable;

/** A scratch value of some size, which the garbage collector may take when memory runs short. */
public final class Spare<T> {
  private volatile SoftReference<@Nullable T> value = new SoftReference<>(null);

  /** Null if none was set, or it was taken. */
  public @Nullable T get() {
    return value.get();
  }

  public void set(T finished) {
    value = new SoftReference<>(finished);
  }
}
