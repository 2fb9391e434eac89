package io.proxark.internal.io.table;

import java.io.Serializable;
import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.spark.sql.types.DataType;

/** What a column of text in Spark 4 may declare to make no difference. */
public record Collation(boolean ignoresCase, boolean ignoresAccents) implements Serializable {
  private static final Pattern MARKS = Pattern.compile("\\p{M}");

  /** By its name, such as UTF8_LCASE or UNICODE_CI_AI, since Spark 3 has no class for it. */
  public static Collation of(DataType type) {
    String name = type.simpleString();
    return new Collation(
        name.matches("string collate \\w*_(LCASE|CI)(_.*)?"),
        name.matches("string collate \\w*_AI(_.*)?"));
  }

  /** One spelling for the texts that are equal. */
  public String fold(String text) {
    String plain =
        ignoresAccents
            ? MARKS.matcher(Normalizer.normalize(text, Normalizer.Form.NFD)).replaceAll("")
            : text;
    return ignoresCase ? plain.toLowerCase(Locale.ROOT) : plain;
  }
}
