package io.proxark.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.proxark.internal.cli.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** One run of the command line in this JVM. */
public record Run(int status, String out, String err, Path folder) {
  /** Words are split at spaces; each {@code {}} takes the next value, whole. */
  public static Run of(Path scratch, String command, Object... values) {
    Iterator<Object> rest = List.of(values).iterator();
    return of(
        scratch,
        Arrays.stream(command.split(" +"))
            .map(word -> word.equals("{}") ? rest.next().toString() : word)
            .toList());
  }

  public static Run of(Path scratch, List<String> words) {
    List<String> args = new ArrayList<>(words);
    if (!args.contains("--out")) {
      args.addAll(List.of("--out", scratch.resolve("out-" + UUID.randomUUID()).toString()));
    }
    TestSpark.get();
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status = Main.run(new PrintWriter(out), new PrintWriter(err), args.toArray(String[]::new));
    return new Run(
        status, out.toString(), err.toString(), Path.of(args.get(args.indexOf("--out") + 1)));
  }

  public static Path write(Path scratch, String name, String text) {
    try {
      Files.createDirectories(scratch.resolve(name).getParent());
      return Files.writeString(scratch.resolve(name), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static JsonNode json(Path file) {
    try {
      return new ObjectMapper().readTree(file.toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public JsonNode result() {
    assertThat(folder.resolve("result.json")).as(err).exists();
    return json(folder.resolve("result.json"));
  }

  public Run optimal() {
    assertThat(status).as(out + err).isZero();
    return this;
  }

  public double objective() {
    return optimal().result().get("objective").asDouble();
  }

  public List<String> lines(String file) {
    try {
      return Files.readAllLines(folder.resolve(file));
    } catch (IOException e) {
      throw new UncheckedIOException(err, e);
    }
  }

  /** A numeric column of a CSV file with a header and no quoted cell. */
  public double[] column(String file, int index) {
    return lines(file).stream()
        .skip(1)
        .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[index]))
        .toArray();
  }

  /** The same by the names in the first column. */
  public Map<String, Double> named(String file, int index) {
    Map<String, Double> values = new LinkedHashMap<>();
    lines(file).stream()
        .skip(1)
        .map(line -> line.split(",", -1))
        .forEach(cells -> values.put(cells[0], Double.valueOf(cells[index])));
    return values;
  }

  /** Applies the model that this run has fitted. */
  public Run predict(Path data, String options) {
    return of(
        folder.getParent(), ("predict --model {} --data {} " + options).strip(), folder, data);
  }

  /** The last column of the predictions. */
  public double[] predictions(Path data) {
    Run run = predict(data, "").optimal();
    return run.column(
        "predictions.csv", run.lines("predictions.csv").get(0).split(",", -1).length - 1);
  }

  public double[] deviations() {
    return References.flat(optimal().result().get("byDeviation"));
  }

  public double[] coefficients() {
    return optimal().column("coefficients.csv", 1);
  }

  public void refused(String... mentions) {
    assertThat(status).as(out + err).isEqualTo(2);
    assertThat(err).contains(mentions).doesNotContain("\tat ");
    assertThat(folder).doesNotExist();
  }
}
