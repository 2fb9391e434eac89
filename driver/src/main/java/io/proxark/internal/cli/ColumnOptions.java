package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.io.table.Roles;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code fit} that give columns their roles. */
final class ColumnOptions {
  private static final int DEFAULT_BUCKETS = 1 << 14;
  private static final int MOST_BUCKETS = 1 << 22;
  private static final Pattern BUCKETS = Pattern.compile("(.+):(\\d{1,9})");

  @Option(
      names = "--label",
      paramLabel = "COLUMN",
      description = "The response. Default: the column 'label', or else the last.")
  @Nullable String label;

  @Option(names = "--weight", paramLabel = "COLUMN", description = "The weight of each row.")
  @Nullable String weight;

  @Option(
      names = "--offset",
      paramLabel = "COLUMN",
      description = "A known part of each row's predictor.")
  @Nullable String offset;

  @Option(
      names = "--features",
      split = ",",
      paramLabel = "COLUMN",
      description = "Use only these columns, in this order, whatever other role they have.")
  List<String> only = new ArrayList<>();

  @Option(
      names = "--exclude",
      split = ",",
      paramLabel = "COLUMN",
      description = "Leave these columns out.")
  List<String> excluded = new ArrayList<>();

  @Option(
      names = "--categorical",
      split = ",",
      paramLabel = "COLUMN",
      description = "Make each value of these columns a level, as for a postcode.")
  List<String> categorical = new ArrayList<>();

  @Option(
      names = "--hash",
      split = ",",
      paramLabel = "COLUMN[:N]",
      description = "Hash the levels of these columns into N features. Default: 16384.")
  List<String> hashed = new ArrayList<>();

  @Option(
      names = "--missing",
      completionCandidates = CompletionCommand.Missing.class,
      paramLabel = "WHAT",
      description = "For missing cells: error (default), drop the row, or fill in the mean.")
  String missing = "error";

  @Option(
      names = "--by",
      paramLabel = "KEY[:SLOPES]",
      description =
          "Give each level of this column its own intercept, and its own slopes on the features"
              + " named after the colon, or on all for *.")
  List<String> keys = new ArrayList<>();

  @Option(
      names = "--by-lambda",
      split = ",",
      paramLabel = "L",
      description = "The ridge on the levels: one value, or one for each term. Default: estimated.")
  List<Double> strengths = new ArrayList<>();

  Roles toRoles(
      Roles.Target target,
      @Nullable String event,
      @Nullable String strata,
      @Nullable String cluster) {
    require(
        event == null || keys.isEmpty(),
        "the cox loss takes no --by. --strata gives each level its own baseline hazard");
    require(strengths.isEmpty() || !keys.isEmpty(), "--by-lambda has no meaning without --by");
    strengths.forEach(
        strength -> require(strength > 0, "--by-lambda must be above 0, but is {}", strength));
    Map<String, Integer> buckets = new LinkedHashMap<>();
    for (String column : hashed) {
      Matcher sized = BUCKETS.matcher(column);
      int count = sized.matches() ? Integer.parseInt(sized.group(2)) : DEFAULT_BUCKETS;
      require(
          count > 1 && count <= MOST_BUCKETS,
          "--hash {}: the number of features must lie between 2 and {}",
          column,
          MOST_BUCKETS);
      buckets.put(sized.matches() ? sized.group(1) : column, count);
    }
    Map<String, List<String>> slopes = new LinkedHashMap<>();
    for (String key : keys) {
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
        label,
        weight,
        offset,
        event,
        strata,
        cluster,
        only,
        excluded,
        categorical,
        buckets,
        slopes,
        Roles.Missing.named(missing));
  }
}
