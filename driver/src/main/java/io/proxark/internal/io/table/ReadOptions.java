package io.proxark.internal.io.table;

import io.proxark.internal.text.Habits;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the user says about a file, in place of detection. Null means "detect".
 *
 * @param missingWords cells that count as missing, beside the usual ones
 * @param skippedRows how many rows below the header are no data
 * @param ofSource the options of one of Spark's data sources
 * @param habits those of the data that a model was fitted to, which settle what a file leaves open
 */
public record ReadOptions(
    @Nullable String format,
    @Nullable String encoding,
    @Nullable Character separator,
    @Nullable Character decimal,
    @Nullable Boolean header,
    List<String> missingWords,
    int skippedRows,
    Map<String, String> ofSource,
    Habits habits)
    implements Serializable {
  public static final ReadOptions DETECT =
      new ReadOptions(null, null, null, null, null, List.of(), 0, Map.of(), Habits.NONE);

  public ReadOptions withHeader(boolean present) {
    return new ReadOptions(
        format, encoding, separator, decimal, present, missingWords, skippedRows, ofSource, habits);
  }

  ReadOptions withEncoding(String name) {
    return new ReadOptions(
        format, name, separator, decimal, header, missingWords, skippedRows, ofSource, habits);
  }

  /** For data that a model is applied to. */
  public ReadOptions after(Habits earlier) {
    return new ReadOptions(
        format,
        encoding,
        separator,
        decimal,
        header,
        Stream.concat(missingWords.stream(), earlier.missingWords().stream()).toList(),
        skippedRows,
        ofSource,
        earlier);
  }
}
