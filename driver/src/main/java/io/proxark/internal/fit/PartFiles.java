package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.io.CsvOutput;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.OutputFolder;
import io.proxark.internal.io.Storage;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.round.Round;
import io.proxark.internal.stored.Baselines;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.stored.StoredCsv;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.text.Texts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A table of names with numbers, as a folder of CSV files that each have its header. */
public record PartFiles(Storage storage, String folder, List<String> header)
    implements Serializable {
  /** The levels of a model's key, within the model's folder. */
  public static PartFiles of(Storage storage, String parent, StoredModel model, KeyTerms key) {
    return new PartFiles(storage, parent + "/" + key.folder(), key.header(model.outputs()));
  }

  public static PartFiles ofBaselines(Storage storage, String parent) {
    return new PartFiles(storage, parent + "/" + Baselines.FOLDER, Baselines.HEADER);
  }

  /** Writes a part, where it is called, and returns it. */
  public LevelTable write(int part, LevelTable table) {
    OutputFolder.writePart(
        storage,
        folder,
        String.format(Locale.ROOT, "part-%07d.csv", part),
        out -> {
          CsvOutput csv = new CsvOutput(out);
          csv.texts(header).endRow();
          for (int level = 0; level < table.count(); level++) {
            csv.text(StoredCsv.escaped(table.levels().get(level)))
                .numbers(table.values().row(level))
                .endRow();
          }
        });
    return table;
  }

  public List<InputFile> list() {
    return storage.list(folder);
  }

  /** Refuses a folder in which the driver does not see what the executors have written. */
  public void checkWritten(int parts) {
    require(
        list().size() == parts,
        "the model's folder must be a path that the executors share with the driver, such as one on"
            + " HDFS");
  }

  /** A part in which names may repeat. */
  public LevelTable read(InputFile file) {
    List<String> names = new ArrayList<>();
    DoubleStream.Builder values = DoubleStream.builder();
    StoredCsv.readNamed(
        storage.open(file, 0),
        file.name(),
        header.size() - 1,
        (name, numbers) -> {
          names.add(name);
          Arrays.stream(numbers).forEach(values);
        });
    return new LevelTable(
        Texts.of(names),
        new DenseMatrix(names.size(), header.size() - 1, values.build().toArray()));
  }

  /** A part of a key's levels. */
  public LevelTable readLevels(InputFile file) {
    LevelTable table = read(file);
    int[] first = table.levels().find(table.levels());
    for (int level = 0; level < first.length; level++) {
      if (first[level] != level) {
        throw Checks.invalid(
            "{}: the level {} comes twice; the file is damaged",
            file.name(),
            Names.quote(table.levels().get(level)));
      }
    }
    return table;
  }

  /** The round that counts the rows of the parts. */
  public static Round<LevelTable, Long> count() {
    return Round.of("read levels", (table, memory) -> (long) table.count(), Long::sum);
  }

  /** The round that gathers what the parts of a baseline say of these times. */
  public static Round<LevelTable, Baselines> baselines(double[] times) {
    return Round.of(
        "read the baseline",
        (table, memory) -> {
          Baselines own = new Baselines(times);
          IntStream.range(0, table.count())
              .forEach(k -> own.add(table.levels().get(k), table.values().row(k)));
          return own;
        },
        Baselines::merge);
  }
}
