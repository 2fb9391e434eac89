package io.proxark.score;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.stored.Baselines;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.stored.Link;
import io.proxark.internal.stored.ModelJson;
import io.proxark.internal.stored.Outputs;
import io.proxark.internal.stored.RowScorer;
import io.proxark.internal.stored.StoredCsv;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.terms.Entries;
import io.proxark.internal.text.Json;
import io.proxark.internal.text.ValuesRow;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Applies a saved model to single rows, without Spark. It is immutable, and many threads may share
 * one. It holds the levels of all keys in memory.
 *
 * <pre>{@code
 * Scorer scorer = Scorer.load(Path.of("model"));
 * double claims = scorer.predict(Map.of("age", 41, "region", "West", "years", 1));
 * }</pre>
 *
 * <p>A value is a number, a truth value or text; a column of vectors takes a {@code double[]}. A
 * value that is absent or null is a missing cell. An unknown level gets its column's mean effect,
 * and an unknown or missing key the shared model.
 */
public final class Scorer {
  private final StoredModel model;
  private final RowScorer rows;
  private final List<Map<String, double[]>> levels = new ArrayList<>();
  private final Baselines baselines = new Baselines(null);
  private final Outputs outputs;

  private Scorer(Path folder) throws IOException {
    require(
        !Files.exists(folder.resolve(".unfinished")),
        "{} is still being written, or its run was cut off",
        folder);
    Path file = folder.resolve(ModelJson.FILE);
    require(Files.isRegularFile(file), "{} does not exist. Name a model's folder", file);
    model = ModelJson.read(Json.parse(Files.readString(file), file.toString()));
    rows = new RowScorer(model, false);
    outputs = Outputs.of(model, new double[0], () -> baselines);
    for (KeyTerms key : model.keys()) {
      Map<String, double[]> own = new HashMap<>();
      read(folder.resolve(key.folder()), key.header(model.outputs()).size() - 1, own::put);
      key.checkCount(folder.resolve(key.folder()).toString(), own.size());
      levels.add(own);
    }
    if (model.link() == Link.HAZARD) {
      read(folder.resolve(Baselines.FOLDER), 2, baselines::add);
    }
  }

  private static void read(Path folder, int width, BiConsumer<String, double[]> visitor)
      throws IOException {
    try (DirectoryStream<Path> parts = Files.newDirectoryStream(folder, "part-*.csv")) {
      for (Path part : parts) {
        StoredCsv.readNamed(Files.newInputStream(part), part.toString(), width, visitor);
      }
    }
  }

  /**
   * {@return the scorer of a model}
   *
   * @param folder as {@code fit} wrote it, or as any interface saved it
   * @throws IOException if a file cannot be read
   */
  public static Scorer load(Path folder) throws IOException {
    return new Scorer(folder);
  }

  /** {@return the columns that a row's values are taken from} */
  public List<String> columns() {
    return rows.columns();
  }

  /**
   * {@return the expected response; of two classes, the probability or the score of the second}
   *
   * @param row its values, by the exact name of their column
   */
  public double predict(Map<String, ?> row) {
    require(
        model.classes().size() <= 2,
        "this model has {} classes, and so no single number. Call score",
        model.classes().size());
    @Nullable Object[] cells = cells(row, outputs);
    return (Double) requireNonNull(cells[cells.length - 1]);
  }

  /**
   * {@return the columns that {@code proxark predict} writes, by name}
   *
   * @param row its values, by the exact name of their column
   * @param times for a model of survival, those at which its curve is wanted
   */
  public Map<String, @Nullable Object> score(Map<String, ?> row, double... times) {
    Outputs asked = times.length == 0 ? outputs : Outputs.of(model, times, () -> baselines);
    @Nullable Object[] cells = cells(row, asked);
    Map<String, @Nullable Object> named = new LinkedHashMap<>();
    asked.header().forEach(name -> named.put(name, cells[named.size()]));
    return named;
  }

  private @Nullable Object[] cells(Map<String, ?> row, Outputs asked) {
    @Nullable Object[] values = new Object[columns().size()];
    Arrays.setAll(values, c -> row.get(columns().get(c)));
    return rows.score(
        new ValuesRow(values),
        (key, level) -> levels.get(key).get(level),
        asked,
        new Entries(values.length));
  }
}
