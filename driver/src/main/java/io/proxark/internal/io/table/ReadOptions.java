package io.proxark.internal.io.table;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** What the user says about a file, in place of detection. Null means "detect". */
public record ReadOptions(
    @Nullable String format,
    @Nullable String encoding,
    @Nullable Character separator,
    @Nullable Character decimal,
    @Nullable Boolean header)
    implements Serializable {
  public static final ReadOptions DETECT = new ReadOptions(null, null, null, null, null);

  public ReadOptions withHeader(boolean present) {
    return new ReadOptions(format, encoding, separator, decimal, present);
  }
}
