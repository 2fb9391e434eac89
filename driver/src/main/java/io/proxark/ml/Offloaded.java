package io.proxark.ml;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A Spark Connect server saves every model to its own disk, and reads it back when it has left the
 * cache. Executors cannot write there, so a model's levels stay with them, and its summary here,
 * for as long as the server keeps that folder.
 */
final class Offloaded {
  record Rest(@Nullable ProxSummary summary, @Nullable ModelLevels levels) {}

  private static final Map<String, Object> BY_FOLDER = new ConcurrentHashMap<>();

  private Offloaded() {}

  /** Whether this thread is saving or loading for that cache. Spark 3 has none. */
  static boolean isUnderWay() {
    try {
      Class<?> utilities = Class.forName("org.apache.spark.ml.util.ReadWriteUtils");
      Object state = utilities.getMethod("localSavingModeState").invoke(null);
      return Objects.equals(((ThreadLocal<?>) state).get(), true);
    } catch (ReflectiveOperationException absent) {
      return false;
    }
  }

  static void keep(String folder, Object rest) {
    BY_FOLDER.keySet().removeIf(known -> !Files.exists(Path.of(known)));
    BY_FOLDER.put(folder, rest);
  }

  static <T> T of(String folder, Class<T> type) {
    return type.cast(Objects.requireNonNull(BY_FOLDER.get(folder), folder));
  }
}
