package io.proxark.internal.text;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds names exactly, or else whatever their case and spacing, if that is unambiguous. */
public final class NameIndex {
  private static final int AMBIGUOUS = -1;
  private static final java.util.regex.Pattern SPACING = java.util.regex.Pattern.compile("[\\s_]+");

  private final List<String> names;
  private final Map<String, Integer> exact = new HashMap<>();

  /** Made once a name is not found exactly. Threads that race for it make equal ones. */
  private volatile @Nullable Map<String, Integer> loose;

  public NameIndex(List<String> names) {
    this.names = names;
    for (int k = 0; k < names.size(); k++) {
      exact.putIfAbsent(names.get(k), k);
    }
  }

  private Map<String, Integer> loose() {
    Map<String, Integer> known = loose;
    if (known == null) {
      known = new HashMap<>();
      for (int k = 0; k < names.size(); k++) {
        known.merge(loosely(names.get(k)), k, (first, second) -> AMBIGUOUS);
      }
      loose = known;
    }
    return known;
  }

  public static String loosely(String name) {
    return SPACING
        .matcher(java.text.Normalizer.normalize(name, java.text.Normalizer.Form.NFKC))
        .replaceAll("")
        .toLowerCase(Locale.ROOT);
  }

  public OptionalInt find(String name) {
    Integer known = exact.get(name);
    int position = known != null ? known : loose().getOrDefault(loosely(name), AMBIGUOUS);
    return position == AMBIGUOUS ? OptionalInt.empty() : OptionalInt.of(position);
  }

  /** The position, or an error that starts with the complaint and lists the nearest names. */
  public int get(String name, Supplier<String> complaint) {
    return find(name).orElseThrow(() -> Checks.invalid("{}. {}", complaint.get(), nearest(name)));
  }

  public String nearest(String name) {
    return "The nearest names are " + Names.nearest(name, names);
  }
}
