package io.proxark.internal.frames;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What Python and a stage of Spark ML hand each other, under a random name. Spark Connect passes
 * only text between them. An entry goes when it is taken, or when Python lets go of it.
 */
public final class Handles {
  /** It begins a name, so that no path is taken for one. */
  public static final String PREFIX = "proxark-handle-";

  private static final Map<String, Object> HELD = new ConcurrentHashMap<>();

  private Handles() {}

  public static void put(String name, Object value) {
    HELD.put(name, value);
  }

  public static <T> Optional<T> get(String name, Class<T> type) {
    return Optional.ofNullable(HELD.get(name)).filter(type::isInstance).map(type::cast);
  }

  public static void remove(String name) {
    HELD.remove(name);
  }
}
