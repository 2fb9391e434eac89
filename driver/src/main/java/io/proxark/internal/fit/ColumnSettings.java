package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.io.table.Roles;
import io.proxark.internal.terms.HashTerm;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the settings that give columns their roles. */
final class ColumnSettings {
  private static final Pattern BUCKETS = Pattern.compile("(.+):(\\d{1,9})");

  private ColumnSettings() {}

  static Roles roles(Settings settings, Roles.Target target) {
    for (Setting own : List.of(Setting.LABEL, Setting.FEATURES, Setting.FUSED)) {
      require(
          !(settings.has(Setting.FORMULA) && settings.has(own)),
          "{} does not go with a formula, which says that itself{}",
          own.option(),
          own == Setting.FUSED ? " with fused(a, F)" : "");
    }
    Map<String, Integer> buckets = new LinkedHashMap<>();
    for (String column : settings.texts(Setting.HASH)) {
      Matcher sized = BUCKETS.matcher(column);
      int count = sized.matches() ? Integer.parseInt(sized.group(2)) : HashTerm.USUAL_BUCKETS;
      require(
          count > 1 && count <= HashTerm.MOST_BUCKETS,
          "--hash {}: the number of features must lie between 2 and {}",
          column,
          HashTerm.MOST_BUCKETS);
      buckets.put(sized.matches() ? sized.group(1) : column, count);
    }
    Map<String, List<String>> slopes = new LinkedHashMap<>();
    for (String key : settings.texts(Setting.BY)) {
      List<String> parts = List.of(key.split(":", 2));
      List<String> own =
          parts.size() == 1 || parts.get(1).isEmpty()
              ? List.of()
              : List.of(parts.get(1).split(",", -1));
      require(
          slopes.put(parts.get(0), own) == null,
          "--by names the key '{}' twice. Give all its slopes at once, as {}:a,b",
          parts.get(0),
          parts.get(0));
    }
    return new Roles(
        target,
        settings.text(Setting.FORMULA),
        settings.text(Setting.LABEL),
        settings.text(Setting.WEIGHT),
        settings.text(Setting.OFFSET),
        settings.text(Setting.EVENT),
        settings.text(Setting.STRATA),
        settings.has(Setting.CLUSTER)
            ? List.of(settings.text(Setting.CLUSTER, "").split(",", -1))
            : List.of(),
        settings.texts(Setting.FEATURES),
        settings.texts(Setting.EXCLUDE),
        settings.texts(Setting.CATEGORICAL),
        buckets,
        slopes,
        Roles.Missing.named(settings.text(Setting.MISSING, "error")));
  }
}
