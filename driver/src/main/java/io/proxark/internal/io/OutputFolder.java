package io.proxark.internal.io;

import static io.proxark.internal.check.Checks.require;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.text.Json;
import io.proxark.spi.InvalidInputException;
import java.io.BufferedOutputStream;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * A folder of results that is written completely or not at all. Files gather in a hidden folder and
 * are then renamed into place, one by one, since an object store renames no folder at once. A
 * marker stays in the folder until the last is there. result.json lists them, so that a later run
 * removes only these.
 */
public final class OutputFolder implements AutoCloseable {
  public static final String RESULT = "result.json";

  /** While it is there, readers refuse the folder. It names the hidden one that has the rest. */
  static final String UNFINISHED = ".unfinished";

  /** Writes one file. */
  @FunctionalInterface
  public interface Content<T> {
    void write(T out) throws IOException;
  }

  private final Storage storage;
  private final String name;
  private final boolean overwrite;
  private final FileSystem system;
  private final Path target;

  private final Path staging;
  private final List<String> files = new ArrayList<>();

  /** Whether the hidden folder holds results that are nowhere else. */
  private boolean precious;

  /** Checks at once that the folder can be written, before any time is spent on solving. */
  public OutputFolder(Storage storage, String name, boolean overwrite) {
    this.storage = storage;
    this.name = name;
    this.overwrite = overwrite;
    try {
      system = storage.fileSystem(Storage.path(name));
      target = system.makeQualified(Storage.path(name));
      boolean existed = system.exists(target);
      require(
          !existed || system.getFileStatus(target).isDirectory(),
          "--out {} is a file. Name a folder",
          name);
      require(
          !existed
              || overwrite
              || Arrays.stream(system.listStatus(target))
                  .allMatch(entry -> isStaging(entry.getPath())),
          "--out {} is not empty. Name another folder, or add --overwrite",
          name);
      Path home = target;
      while (!system.exists(home)) {
        home = home.getParent();
      }
      staging = new Path(home, ".proxark-" + UUID.randomUUID());
      if (!system.mkdirs(staging)) {
        throw new IOException("no folder can be made in " + home.toUri().getPath());
      }
    } catch (IOException e) {
      throw Checks.invalid("--out {} cannot be written: {}", name, e.getMessage());
    }
  }

  private static boolean isStaging(Path path) {
    return path.getName().startsWith(".proxark-");
  }

  public void bytes(String file, Content<OutputStream> content) {
    files.add(file);
    try (OutputStream out =
        new BufferedOutputStream(system.create(new Path(staging, file), false))) {
      content.write(out);
    } catch (IOException | org.apache.hadoop.fs.FSError e) {
      throw failure(e);
    }
  }

  public void text(String file, Content<Writer> content) {
    bytes(file, out -> writeText(out, content));
  }

  private static void writeText(OutputStream out, Content<Writer> content) throws IOException {
    Writer writer = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8));
    content.write(writer);
    writer.flush();
  }

  public void csv(String file, Content<CsvOutput> content) {
    text(file, writer -> content.write(new CsvOutput(writer)));
  }

  /** A CSV file with a column of names, and then columns of numbers. */
  public void table(
      String file, List<String> header, IntFunction<String> names, double[]... columns) {
    csv(
        file,
        csv -> {
          csv.texts(header).endRow();
          for (int i = 0; i < columns[0].length; i++) {
            int row = i;
            csv.text(names.apply(i))
                .numbers(Vectors.of(columns.length, c -> columns[c][row]))
                .endRow();
          }
        });
  }

  public void json(String file, JsonNode content) {
    text(file, writer -> Json.write(content, writer));
  }

  /** Makes a subfolder for tasks to fill through {@link #writePart}, and returns its location. */
  public String folderOfParts(String folder) {
    if (!files.contains(folder)) {
      files.add(folder);
    }
    return new Path(staging, folder).toString();
  }

  /** Writes a file under a hidden name and renames it, so that a task may run twice. */
  public static void writePart(
      Storage storage, String folder, String file, Content<Writer> content) {
    writeAtomically(storage, folder, file, out -> writeText(out, content));
  }

  static void writeAtomically(
      Storage storage, String folder, String file, Content<OutputStream> content) {
    Path draft = new Path(folder, "." + UUID.randomUUID());
    try {
      FileSystem system = storage.fileSystem(draft);
      try (OutputStream out = new BufferedOutputStream(system.create(draft, false))) {
        content.write(out);
      }
      place(system, draft, new Path(folder, file));
    } catch (IOException | org.apache.hadoop.fs.FSError e) {
      throw new UncheckedIOException(
          new Path(folder, file) + " could not be written: " + e.getMessage(), new IOException(e));
    }
  }

  /**
   * Where the target exists, HDFS says false and S3A throws. Another attempt has then written the
   * same.
   */
  private static void place(FileSystem system, Path draft, Path target) throws IOException {
    try {
      move(system, draft, target);
    } catch (IOException e) {
      if (!system.exists(target)) {
        throw e;
      }
      system.delete(draft, false);
    }
  }

  /** Writes result.json and puts everything in place. */
  public void commit(ObjectNode result) {
    result.set("files", Json.of(files));
    json(RESULT, result);
    precious = true;
    Path marker = new Path(target, UNFINISHED);
    Deque<Path[]> done = new ArrayDeque<>();
    try {
      boolean marked = system.exists(marker);
      refuseIfTaken(marked);
      try (OutputStream out = system.create(marker, overwrite)) {
        out.write((staging + "\n").getBytes(StandardCharsets.UTF_8));
      }
      try {
        refuseIfTaken(
            Arrays.stream(system.listStatus(target))
                .map(entry -> entry.getPath().getName())
                .anyMatch(files::contains));
        swapFiles(done);
      } catch (IOException e) {
        while (!done.isEmpty()) {
          move(system, done.getFirst()[1], done.getFirst()[0]);
          done.removeFirst();
        }
        if (!marked) {
          system.delete(marker, false);
        }
        throw e;
      }
      if (!system.delete(marker, false)) {
        throw new IOException("cannot delete " + marker);
      }
    } catch (IOException | org.apache.hadoop.fs.FSError e) {
      throw new UncheckedIOException(
          name
              + " could not be written: "
              + e.getMessage()
              + ". "
              + (done.isEmpty()
                  ? "Its files are as they were, and the new ones are in " + staging
                  : "No file is lost. The new ones that it lacks are in "
                      + staging
                      + ", and the earlier ones in .earlier below that"),
          new IOException(e));
    }
    precious = false;
  }

  private void refuseIfTaken(boolean taken) throws IOException {
    if (taken && !overwrite) {
      throw new IOException("another result has arrived there during this run");
    }
  }

  /**
   * The folder itself stays, with all that is not ours. result.json leaves first and arrives last.
   */
  private void swapFiles(Deque<Path[]> done) throws IOException {
    Path aside = new Path(staging, ".earlier");
    system.mkdirs(aside);
    Set<String> leaving = new LinkedHashSet<>(List.of(RESULT));
    leaving.addAll(earlierFiles());
    leaving.addAll(files);
    leaving.retainAll(
        Arrays.stream(system.listStatus(target))
            .map(entry -> entry.getPath().getName())
            .collect(Collectors.toSet()));
    for (String file : leaving) {
      swap(new Path(target, file), new Path(aside, file), done);
    }
    for (String file : files) {
      swap(new Path(staging, file), new Path(target, file), done);
    }
  }

  /**
   * A folder's rename that fails may have moved a part of it, so it counts as done, and then cannot
   * be undone.
   */
  private void swap(Path from, Path to, Deque<Path[]> done) throws IOException {
    done.push(new Path[] {from, to});
    try {
      move(system, from, to);
    } catch (IOException e) {
      if (!system.exists(to)) {
        done.removeFirst();
      }
      throw e;
    }
  }

  private List<String> earlierFiles() {
    try {
      return JsonFile.read(storage, storage.file(new Path(target, RESULT).toString()))
          .get("files")
          .texts();
    } catch (InvalidInputException notOurs) {
      return List.of();
    }
  }

  /** Onto a folder that exists, a rename would move into it. */
  private static void move(FileSystem system, Path from, Path to) throws IOException {
    if (system.exists(to) || !system.rename(from, to)) {
      throw new IOException("cannot rename " + from + " to " + to);
    }
  }

  private UncheckedIOException failure(Throwable cause) {
    return new UncheckedIOException(
        name + " could not be written, and is as it was: " + cause.getMessage(),
        new IOException(cause));
  }

  @Override
  public void close() {
    try {
      if (!precious) {
        system.delete(staging, true);
      }
    } catch (IOException e) {
      // A hidden leftover does no harm, and must not hide the run's own result or error.
    }
  }
}
