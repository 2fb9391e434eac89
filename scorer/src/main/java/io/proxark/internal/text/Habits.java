package io.proxark.internal.text;

import java.io.Serializable;
import java.util.List;

/**
 * How a table was written, as far as another file of the same origin may not show it.
 *
 * @param decimal the point or the comma; empty if no number told
 * @param separator empty unless it was delimited text
 * @param encoding the one that the user named, or empty
 */
public record Habits(String decimal, String separator, String encoding, List<String> missingWords)
    implements Serializable {
  public static final Habits NONE = new Habits("", "", "", List.of());
}
