package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Names;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The options that are given, each with a value of its kind. It is immutable. */
public record Settings(Map<Setting, Object> given) {
  public static final Settings NONE = new Settings(Map.of());

  /** Null takes the option back. One value stands for a list of one, and a number for its text. */
  public Settings with(Setting setting, @Nullable Object value) {
    Map<Setting, Object> all = new EnumMap<>(Setting.class);
    all.putAll(given);
    all.remove(setting);
    if (value != null && !(setting.kind() == Setting.Kind.FLAG && value.equals(false))) {
      all.put(setting, converted(setting, value));
    }
    return new Settings(Collections.unmodifiableMap(all));
  }

  private static List<Object> items(Object value) {
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .<Object>map(entry -> entry.getKey() + "=" + entry.getValue())
          .toList();
    } else if (value.getClass().isArray()) {
      return IntStream.range(0, Array.getLength(value)).mapToObj(k -> Array.get(value, k)).toList();
    }
    return value instanceof Collection<?> several ? List.copyOf(several) : List.of(value);
  }

  private static Object converted(Setting setting, Object value) {
    List<Object> items = items(value);
    boolean numbers = items.stream().allMatch(Number.class::isInstance);
    boolean whole = value instanceof Number number && number.doubleValue() % 1 == 0;
    String wanted =
        switch (setting.kind()) {
          case FLAG -> value instanceof Boolean ? null : "true or false";
          case NUMBER -> value instanceof Number ? null : "a number";
          case NUMBERS -> numbers ? null : "numbers";
          case COUNT ->
              whole && Math.abs(((Number) value).doubleValue()) <= Integer.MAX_VALUE
                  ? null
                  : "a whole number";
          case SEED -> whole ? null : "a whole number";
          case TEXT -> items.size() == 1 || setting == Setting.CLUSTER ? null : "one text";
          default -> null;
        };
    require(
        wanted == null,
        "{} takes {}, not {}",
        setting.option(),
        wanted,
        Names.quote(String.valueOf(value)));
    return switch (setting.kind()) {
      case FLAG -> value;
      case NUMBER -> ((Number) value).doubleValue();
      case COUNT -> ((Number) value).intValue();
      case SEED -> ((Number) value).longValue();
      case NUMBERS -> items.stream().map(item -> ((Number) item).doubleValue()).toList();
      case TEXT -> items.stream().map(Object::toString).collect(Collectors.joining(","));
      case TEXTS, REPEATED -> items.stream().map(Object::toString).toList();
    };
  }

  public boolean has(Setting setting) {
    return given.containsKey(setting);
  }

  public boolean hasAny(Setting... settings) {
    return Arrays.stream(settings).anyMatch(this::has);
  }

  public @Nullable String text(Setting setting) {
    return (String) given.get(setting);
  }

  public String text(Setting setting, String fallback) {
    return (String) given.getOrDefault(setting, fallback);
  }

  public double number(Setting setting, double fallback) {
    return ((Number) given.getOrDefault(setting, fallback)).doubleValue();
  }

  public OptionalInt count(Setting setting) {
    return has(setting) ? OptionalInt.of((int) number(setting, 0)) : OptionalInt.empty();
  }

  public long seed() {
    return (Long) given.getOrDefault(Setting.SEED, 0L);
  }

  public List<String> texts(Setting setting) {
    return ((List<?>) given.getOrDefault(setting, List.of()))
        .stream().map(Object::toString).toList();
  }

  public double[] numbers(Setting setting) {
    return ((List<?>) given.getOrDefault(setting, List.of()))
        .stream().mapToDouble(Double.class::cast).toArray();
  }
}
