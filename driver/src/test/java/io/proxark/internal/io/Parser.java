package io.proxark.internal.io;

import io.proxark.internal.apps.files.MpsReader;
import io.proxark.internal.apps.files.Pictures;
import io.proxark.internal.check.Names;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.fit.FeatureFiles;
import io.proxark.internal.fit.ModelFolder;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.CsvTable;
import io.proxark.internal.io.table.LibsvmTable;
import io.proxark.internal.io.table.MatrixFile;
import io.proxark.internal.io.table.ReadOptions;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.io.table.SchemaFinder;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.io.table.TextFiles;
import io.proxark.internal.model.Features;
import io.proxark.internal.problem.ProblemFile;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.text.Habits;
import io.proxark.spi.InvalidInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The parsers that we wrote, as fuzz targets; bin/fuzz runs one under Jazzer. On any bytes, each
 * must give a result or an {@link InvalidInputException}.
 */
public enum Parser {
  TABLE("datasets/longley.csv", "datasets/examples/penalty-kicks.csv") {
    @Override
    void read(String file, int choice) {
      table(file, choice, null, null);
    }
  },
  LIBSVM("datasets/heart_scale.libsvm") {
    @Override
    void read(String file, int choice) {
      table(file, choice, "libsvm", null);
    }
  },
  MATRIX("datasets/examples/correlations.csv", "driver/src/test/resources/fuzz/seed.mtx") {
    @Override
    void read(String file, int choice) {
      MatrixFile.read(STORAGE, file, ReadOptions.DETECT, choice % 2 == 0).dense();
    }
  },
  FEATURES(
      "datasets/examples/diabetes-constraints.csv",
      "driver/src/test/resources/fuzz/seed-groups.csv") {
    @Override
    void read(String file, int choice) {
      FeatureFiles files =
          new FeatureFiles(
              STORAGE,
              Features.named(List.of("age", "sex=f", "sex=m", "bmi", "bp", "s1", "s2"), List.of()));
      List.<Consumer<String>>of(files::groups, files::factors, files::constraints)
          .get(choice % 3)
          .accept(file);
    }
  },
  MPS("datasets/examples/transport.mps", "driver/src/test/resources/fuzz/seed.mps") {
    @Override
    void read(String file, int choice) {
      MpsReader.read(STORAGE, file);
    }
  },
  PROBLEM(
      "datasets/problems/saddle.json",
      "datasets/problems/steps.json",
      "datasets/problems/portfolio.json",
      "driver/src/test/resources/fuzz/seed.json") {
    @Override
    boolean admits(String text) {
      // A problem may name files. With no slash or escape, those stay beside it.
      return text.indexOf('/') < 0
          && text.indexOf('\\') < 0
          && !text.contains("..")
          && !text.startsWith("\u001F");
    }

    @Override
    void read(String file, int choice) {
      ProblemFile problem = new ProblemFile(STORAGE, file);
      problem.bytes();
      problem.multiplier();
      problem.load(new LocalPlatform(), 1).close();
    }
  },
  FORMULA(
      "driver/src/test/resources/fuzz/seed-terms.txt",
      "driver/src/test/resources/fuzz/seed-keys.txt",
      "driver/src/test/resources/fuzz/seed-times.txt") {
    @Override
    void read(String file, int choice) throws IOException {
      String rows =
          IntStream.range(0, 12)
              .mapToObj(
                  i ->
                      (20 + 5 * i)
                          + ","
                          + List.of("East", "West", "North").get(i % 3)
                          + ","
                          + (i % 2 == 0 ? "gas" : "oil")
                          + ","
                          + (1 + i % 4)
                          + ","
                          + (1 + i % 5)
                          + ","
                          + i % 3)
              .collect(Collectors.joining("\n", "age,region,fuel,band,years,claims\n", "\n"));
      String formula = new String(Files.readAllBytes(Path.of(file)), StandardCharsets.UTF_8);
      table(Files.writeString(Path.of(file + ".csv"), rows).toString(), 0, null, formula);
    }
  },
  MODEL(
      "driver/src/test/resources/formats/model-1/model.json",
      "driver/src/test/resources/formats/model-3/model.json") {
    @Override
    void read(String file, int choice) {
      new ModelFolder(STORAGE, file).read();
    }
  },
  CHECKPOINT("driver/src/test/resources/formats/checkpoint-1/checkpoint-0/driver.bin") {
    @Override
    void read(String file, int choice) {
      VectorFile.read(STORAGE, STORAGE.file(file));
    }
  },
  IMAGE(
      "driver/src/test/resources/fuzz/seed.png",
      "driver/src/test/resources/fuzz/seed.tiff",
      "driver/src/test/resources/fuzz/seed.bmp") {
    @Override
    void read(String file, int choice) {
      Pictures.read(STORAGE, file);
    }
  };

  private static final int LONGEST_SEED = 4096;
  private static final Storage STORAGE = Storage.fromEnvironment();

  private final String seeds;

  Parser(String... seeds) {
    this.seeds = String.join(" ", seeds);
  }

  /** The choice stands for the options with which a file can be read. */
  abstract void read(String file, int choice) throws IOException;

  boolean admits(String text) {
    return true;
  }

  List<byte[]> seeds() throws IOException {
    List<byte[]> all = new ArrayList<>();
    for (String seed : seeds.split(" ", -1)) {
      try (InputStream in = Files.newInputStream(Path.of(seed))) {
        all.add(in.readNBytes(LONGEST_SEED));
      }
    }
    return all;
  }

  /** Returns our own complaint, or nothing if the bytes were read. */
  Optional<String> run(Path folder, byte[] bytes) throws IOException {
    if (!admits(new String(bytes, StandardCharsets.ISO_8859_1))) {
      return Optional.of("not admitted");
    }
    try {
      read(Files.write(folder.resolve("input.json"), bytes).toString(), bytes.length);
      return Optional.empty();
    } catch (InvalidInputException refused) {
      return Optional.of(refused.getMessage());
    }
  }

  private static void table(String file, int choice, String format, String formula) {
    InputFile input = STORAGE.file(file);
    ReadOptions options =
        new ReadOptions(format, null, null, null, null, List.of(), 0, Map.of(), Habits.NONE);
    TextFiles files =
        new TextFiles(
            STORAGE,
            file,
            List.of(input),
            options,
            new LocalPlatform(),
            new Blocking(1 + choice % 3, true));
    Table table = format == null ? new CsvTable(files) : new LibsvmTable(files);
    Roles.Missing missing = List.of(Roles.Missing.values()).get(choice / 3 % 3);
    Schema schema =
        new SchemaFinder(
                table,
                formula != null
                    ? new Roles(
                        Roles.Target.EITHER,
                        formula,
                        null,
                        null,
                        null,
                        null,
                        null,
                        List.of(),
                        List.of(),
                        List.of(),
                        List.of(),
                        Map.of(),
                        Map.of(),
                        missing)
                    : Roles.allBut(
                        List.of(),
                        choice % 2 == 0 ? Roles.Target.CLASSES : Roles.Target.NUMBERS,
                        missing),
                note -> {})
            .find();
    Packing.of(table, schema, missing, choice % 2 == 0, note -> {}).close();
  }

  private static Parser named(String name) {
    return Names.choose("parser", name, values());
  }

  /** Jazzer's entry point. */
  public static void fuzzerTestOneInput(byte[] bytes) throws IOException {
    named(System.getProperty("fuzz.parser")).run(Path.of(System.getProperty("fuzz.folder")), bytes);
  }

  /** Writes the seeds of a parser to a folder. */
  public static void main(String[] args) throws IOException {
    List<byte[]> all = named(args[0]).seeds();
    for (int k = 0; k < all.size(); k++) {
      Files.write(Path.of(args[1], "seed-" + k), all.get(k));
    }
  }
}
