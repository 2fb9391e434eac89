package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.io.table.ReadOptions;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.io.table.Tables;
import io.proxark.internal.text.Habits;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Options that override what is detected about a table. */
final class FormatOptions {
  @Option(
      names = "--format",
      paramLabel = "NAME",
      description =
          "csv, libsvm, parquet, or any data source of Spark, such as orc or delta. Default:"
              + " detected.")
  @Nullable String format;

  @Option(
      names = "--separator",
      paramLabel = "CHAR",
      description = "One character, or tab or space. Default: detected.")
  @Nullable String separator;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "point or comma. Default: detected.")
  @Nullable String decimal;

  @Option(
      names = "--header",
      paramLabel = "yes|no",
      description = "Whether there is a header. Default: detected.")
  @Nullable String header;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Such as windows-1250. Default: UTF-8, UTF-16 or windows-1252, detected.")
  @Nullable String encoding;

  @Option(
      names = "--na",
      split = ",",
      paramLabel = "TEXT",
      description = "More cells that count as missing, such as '#DIV/0!' or -999.")
  List<String> missingWords = new ArrayList<>();

  @Option(
      names = "--skip-rows",
      paramLabel = "N",
      description = "How many rows below each file's header are no data, such as units.")
  int skippedRows;

  @Option(
      names = "--read-option",
      paramLabel = "NAME=VALUE",
      description = "An option of Spark's data source.")
  Map<String, String> ofSource = new LinkedHashMap<>();

  ReadOptions toOptions() {
    require(skippedRows >= 0, "--skip-rows must be 0 or more, but is {}", skippedRows);
    Character cut =
        separator == null || separator.length() != 1
            ? choose("--separator", separator, Map.of("tab", '\t', "\\t", '\t', "space", ' '))
            : (Character) separator.charAt(0);
    require(
        cut == null || (cut != '"' && cut != '\n'), "--separator cannot be a quote or a line end");
    return new ReadOptions(
        format,
        encoding,
        cut,
        choose("--decimal", decimal, Map.of("point", '.', ".", '.', "comma", ',', ",", ',')),
        choose("--header", header, Map.of("yes", true, "true", true, "no", false, "false", false)),
        missingWords.stream().map(word -> word.replaceFirst("^\"(.*)\"$", "$1")).toList(),
        skippedRows,
        ofSource,
        Habits.NONE);
  }

  /** Opens a table, and tells the user how it is read. */
  Table open(Job job, String location) {
    Table table = Tables.open(job.host(), location, toOptions());
    job.console().detected(table);
    return table;
  }

  private static <T> @Nullable T choose(
      String option, @Nullable String given, Map<String, T> choices) {
    require(
        given == null || choices.containsKey(given),
        "{} cannot be '{}'; see --help",
        option,
        given);
    return given == null ? null : choices.get(given);
  }
}
