package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.fit.Setting;
import io.proxark.internal.text.Json;
import io.proxark.ml.ProxClassifier;
import io.proxark.ml.ProxRegressor;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.ml.param.Params;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The manual's tables of options and Params are those of the code. */
class GeneratedPagesTest {
  private static final String RENEW =
      "mvn test -Dtest=GeneratedPagesTest -Dsurefire.failIfNoSpecifiedTests=false -Drenew";

  private static final List<String> INHERITED =
      List.of(
          "featuresCol",
          "labelCol",
          "predictionCol",
          "probabilityCol",
          "rawPredictionCol",
          "thresholds");

  @Test
  void options() throws IOException {
    StringBuilder page =
        new StringBuilder("# Options\n\n`proxark COMMAND --help` prints the same.\n");
    Map<String, CommandLine> commands = new CommandLine(Main.class).getSubcommands();
    Map<String, List<String>> owners = new LinkedHashMap<>();
    commands.forEach(
        (name, command) ->
            command
                .getCommandSpec()
                .args()
                .forEach(
                    argument ->
                        owners.computeIfAbsent(row(argument), row -> new ArrayList<>()).add(name)));
    commands.forEach(
        (name, command) ->
            page.append("\n## " + name + "\n\n")
                .append(command.getCommandSpec().usageMessage().description()[0] + "\n")
                .append(table("Option", rowsOf(owners, List.of(name)))));
    page.append("\n## Shared options\n");
    owners.values().stream()
        .filter(names -> names.size() > 1)
        .distinct()
        .forEach(
            names ->
                page.append("\nFor " + listed(names, commands.keySet()) + ":\n")
                    .append(table("Option", rowsOf(owners, names))));
    compare("options.md", page.toString());
  }

  private static String listed(List<String> names, Collection<String> all) {
    List<String> others = all.stream().filter(name -> !names.contains(name)).toList();
    return others.size() >= names.size()
        ? "`" + String.join("`, `", names) + "`"
        : others.isEmpty()
            ? "every command"
            : "every command but `" + String.join("`, `", others) + "`";
  }

  private static String row(ArgSpec argument) {
    String value = argument.arity().max() == 0 ? "" : " " + argument.paramLabel();
    String name =
        argument instanceof OptionSpec option ? option.longestName() + value : value.strip();
    return row(
        name.replace("|", " or "),
        String.join(" ", argument.description()) + (argument.required() ? " Required." : ""));
  }

  private static String row(String name, String meaning) {
    return "| `" + name + "` | " + meaning.replaceAll("[|*]", "\\\\$0") + " |\n";
  }

  @Test
  void params() throws IOException {
    Map<String, List<String>> owners = new LinkedHashMap<>();
    for (Params estimator : List.<Params>of(new ProxRegressor(), new ProxClassifier())) {
      Arrays.stream(estimator.params())
          .forEach(
              param ->
                  owners
                      .computeIfAbsent(
                          row(
                              param.name(),
                              INHERITED.contains(param.name()) ? "as in MLlib" : param.doc()),
                          row -> new ArrayList<>())
                      .add("`" + estimator.getClass().getSimpleName() + "`"));
    }
    compare(
        "params.md",
        "# Params\n\n"
            + "They are the same in Java and Python. The five [estimators named as"
            + " MLlib's](mllib.md) take MLlib's. `ProxFormula` takes the [options of"
            + " `fit`](options.md#fit) in camel case, with `regParam` for `--lambda`.\n"
            + owners.values().stream()
                .distinct()
                .map(
                    names ->
                        "\n## "
                            + String.join(" and ", names)
                            + "\n"
                            + table("Param", rowsOf(owners, names)))
                .collect(Collectors.joining()));
  }

  /** Python's keywords and Params of a fit are those of the one table. */
  @Test
  void pythonsSettings() throws IOException {
    Map<Setting.Kind, String> types =
        Map.of(
            Setting.Kind.TEXT, "str",
            Setting.Kind.NUMBER, "float",
            Setting.Kind.COUNT, "int",
            Setting.Kind.SEED, "int",
            Setting.Kind.FLAG, "bool",
            Setting.Kind.TEXTS, "list[str]",
            Setting.Kind.REPEATED, "list[str]",
            Setting.Kind.NUMBERS, "list[float]");
    ObjectNode all = Json.object();
    for (Setting setting : Setting.values()) {
      all.putObject(setting.keyword())
          .put("param", setting.param())
          .put("type", types.get(setting.kind()))
          .put("doc", setting.description());
    }
    StringWriter text = new StringWriter();
    Json.write(all, text);
    compare(Path.of("python/proxark/settings.json"), text.toString());
  }

  private static String rowsOf(Map<String, List<String>> owners, List<String> names) {
    return owners.keySet().stream()
        .filter(row -> owners.get(row).equals(names))
        .collect(Collectors.joining());
  }

  private static String table(String kind, String rows) {
    return rows.isEmpty() ? "" : "\n| " + kind + " | Meaning |\n| --- | --- |\n" + rows;
  }

  private static void compare(String name, String page) throws IOException {
    compare(Path.of("docs", name), page + "\n<!-- Generated from the code by: " + RENEW + " -->\n");
  }

  private static void compare(Path file, String text) throws IOException {
    if (Boolean.getBoolean("renew")) {
      Files.writeString(file, text);
    }
    assertThat(Files.readString(file)).as("renew it with: " + RENEW).isEqualTo(text);
  }
}
