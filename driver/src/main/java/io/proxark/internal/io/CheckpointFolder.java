package io.proxark.internal.io;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.loop.CheckpointStore;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.round.Program;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Checkpoints as subfolders, each with a file for every block and then one of the driver. */
public final class CheckpointFolder implements CheckpointStore {
  private static final String PREFIX = "checkpoint-";
  private static final String DRIVER = "driver.bin";
  private static final String INPUT = "the input";

  /** Up to this size the input is known by its content, and above it by sizes and dates. */
  private static final long LARGEST_HASHED_BYTES = 1L << 30;

  private static final int LONGEST_VALUE = 1000;

  private final Storage storage;
  private final String name;
  private final FileSystem system;
  private final Path root;
  private final Map<String, String> identity = new TreeMap<>();

  public CheckpointFolder(Storage storage, String name, Map<String, String> options) {
    this.storage = storage;
    this.name = name;
    options.forEach(this::identify);
    try {
      system = storage.fileSystem(Storage.path(name));
      root = system.makeQualified(Storage.path(name));
      require(
          system.mkdirs(root),
          "--checkpoint {} cannot be made. Name a folder that can be written",
          name);
    } catch (IOException e) {
      throw Checks.invalid("--checkpoint {} cannot be written: {}", name, e.getMessage());
    }
  }

  @Override
  public void identify(String key, String value) {
    identity.put(
        key,
        value.length() <= LONGEST_VALUE
            ? value
            : value.substring(0, LONGEST_VALUE) + value.hashCode());
  }

  /** The first call comes when the command has listed all its input. */
  @Override
  public List<Long> numbers() {
    try {
      if (!identity.containsKey(INPUT)) {
        identity.put(INPUT, fingerprint(List.copyOf(storage.listed())));
      }
      return Arrays.stream(system.listStatus(root))
          .map(entry -> entry.getPath().getName())
          .filter(folder -> folder.matches(PREFIX + "\\d{1,15}"))
          .map(folder -> Long.parseLong(folder.substring(PREFIX.length())))
          .sorted(Comparator.reverseOrder())
          .toList();
    } catch (IOException e) {
      throw Storage.unreadable(name, e);
    }
  }

  private String fingerprint(List<InputFile> files) throws IOException {
    long bytes = files.stream().mapToLong(InputFile::length).sum();
    CRC32 checksum = new CRC32();
    for (InputFile file : files) {
      if (bytes <= LARGEST_HASHED_BYTES) {
        try (InputStream in = new CheckedInputStream(storage.open(file, 0), checksum)) {
          in.transferTo(OutputStream.nullOutputStream());
        }
      } else {
        FileStatus status =
            storage.fileSystem(Storage.path(file.uri())).getFileStatus(Storage.path(file.uri()));
        checksum.update(
            ByteBuffer.allocate(2 * Long.BYTES)
                .putLong(status.getLen())
                .putLong(status.getModificationTime())
                .array());
      }
    }
    return bytes + " bytes with the checksum " + Long.toHexString(checksum.getValue());
  }

  private Path folder(long number) {
    return new Path(root, PREFIX + number);
  }

  private static Optional<VectorFile> read(Storage storage, String folder, String file) {
    Path path = new Path(folder, file);
    try {
      return VectorFile.read(
          storage,
          new InputFile(
              path.toString(),
              path.toString(),
              storage.fileSystem(path).getFileStatus(path).getLen()));
    } catch (FileNotFoundException e) {
      return Optional.empty();
    } catch (IOException e) {
      throw Storage.unreadable(path.toString(), e);
    }
  }

  @Override
  public Optional<Map<String, double[]>> read(long number) {
    Optional<VectorFile> file = read(storage, folder(number).toString(), DRIVER);
    file.ifPresent(
        found -> {
          checkSameProblem(found.texts());
          if (identity.containsKey(ROWS) && !found.texts().containsKey(ROWS)) {
            found.vectors().put(UNVERIFIED, Program.NOTHING);
          }
        });
    return file.map(VectorFile::vectors);
  }

  private void checkSameProblem(Map<String, String> saved) {
    // A changed option or file is named before the rows, which it changes too.
    Set<String> keys =
        new TreeSet<>(
            Comparator.<String, Boolean>comparing(ROWS::equals)
                .thenComparing(Comparator.naturalOrder()));
    keys.addAll(saved.keySet());
    keys.addAll(identity.keySet());
    if (!saved.containsKey(ROWS)) {
      // Earlier checkpoints have no such hash, and know one of Spark's sources by its rows' count.
      keys.removeAll(
          saved.containsKey("the rows") ? List.of(ROWS, INPUT, "the rows") : List.of(ROWS));
    }
    for (String key : keys) {
      require(
          Objects.equals(saved.get(key), identity.get(key)),
          "the checkpoint in {} is of another problem: {} was {}, and is now {}. Restore that, or"
              + " name another folder",
          name,
          key,
          saved.getOrDefault(key, "not given"),
          identity.getOrDefault(key, "not given"));
    }
  }

  /** A file has the problem's mark, in case another run has used the folder at the same time. */
  private record Parts(Storage storage, String folder, String kind, Map<String, String> mark)
      implements BlockFiles {
    @Override
    public void write(int block, Map<String, double[]> vectors) {
      // The driver writes a fit again if it was damaged; tasks that write a block twice write the
      // same.
      Path old = new Path(folder, kind + "-" + block + ".bin");
      try {
        if (kind.equals("fit")) {
          storage.fileSystem(old).delete(old, false);
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      OutputFolder.writeAtomically(
          storage, folder, kind + "-" + block + ".bin", new VectorFile(mark, vectors)::write);
    }

    @Override
    public Map<String, double[]> read(int block) {
      return CheckpointFolder.read(storage, folder, kind + "-" + block + ".bin")
          .filter(file -> file.texts().isEmpty() || file.texts().equals(mark))
          .orElseThrow(
              () ->
                  Checks.invalid(
                      "the file of {} {} is missing or damaged; on a cluster, the folder must be"
                          + " shared",
                      kind,
                      block))
          .vectors();
    }
  }

  @Override
  public BlockFiles blockFiles(long number) {
    return new Parts(storage, folder(number).toString(), "block", mark());
  }

  @Override
  public BlockFiles solutions() {
    return new Parts(storage, new Path(root, "finished").toString(), "fit", mark());
  }

  private Map<String, String> mark() {
    return Map.of("problem", Integer.toHexString(identity.toString().hashCode()));
  }

  @Override
  public void write(long number, Map<String, double[]> state) {
    OutputFolder.writeAtomically(
        storage, folder(number).toString(), DRIVER, new VectorFile(identity, state)::write);
  }

  @Override
  public void delete(long number) {
    try {
      system.delete(folder(number), true);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
