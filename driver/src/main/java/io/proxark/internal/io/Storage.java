package io.proxark.internal.io;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Checks;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.jspecify.annotations.Nullable;

/** Opens Hadoop paths, on the driver or in a task. */
public final class Storage implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final String UNFINISHED =
      "{} is unfinished: the run that wrote it was cut off, or is still going. Run that again with"
          + " --overwrite";

  private static final Pattern DIGITS = Pattern.compile("\\d{1,19}");

  /** The order of paths: by folder and name, with part.2 before part.10. */
  public static final Comparator<String> BY_NAME =
      Comparator.comparing(
              (String path) ->
                  DIGITS
                      .matcher(path.replace('/', '\0'))
                      .replaceAll(
                          digits -> "0".repeat(19 - digits.group().length()) + digits.group()))
          .thenComparing(Comparator.naturalOrder());

  /** What differs from Hadoop's defaults. It rides in every task's lineage, so it is kept small. */
  private final Map<String, String> settings = new HashMap<>();

  private transient @Nullable Configuration configuration;
  private transient @Nullable Set<InputFile> listed;

  public Storage(Configuration configuration) {
    this.configuration = configuration;
  }

  /** The settings are gathered only when a task needs them. */
  private synchronized void writeObject(ObjectOutputStream out) throws IOException {
    for (Map.Entry<String, String> entry : configuration()) {
      String[] sources = configuration().getPropertySources(entry.getKey());
      if (sources == null || !sources[sources.length - 1].endsWith("-default.xml")) {
        settings.put(entry.getKey(), entry.getValue());
      }
    }
    out.defaultWriteObject();
  }

  /**
   * With what Spark would add to Hadoop's own files, from the environment and {@code
   * spark.hadoop.*}, but without starting it.
   */
  public static Storage fromEnvironment() {
    Configuration configuration = new Configuration();
    if (System.getenv("AWS_ACCESS_KEY_ID") != null
        && System.getenv("AWS_SECRET_ACCESS_KEY") != null) {
      Map.of(
              "AWS_ACCESS_KEY_ID",
              "access.key",
              "AWS_SECRET_ACCESS_KEY",
              "secret.key",
              "AWS_SESSION_TOKEN",
              "session.token")
          .forEach(
              (variable, name) ->
                  Optional.ofNullable(System.getenv(variable))
                      .ifPresent(value -> configuration.set("fs.s3a." + name, value)));
    }
    String prefix = "spark.hadoop.";
    System.getProperties().stringPropertyNames().stream()
        .filter(name -> name.startsWith(prefix))
        .forEach(
            name -> configuration.set(name.substring(prefix.length()), System.getProperty(name)));
    return new Storage(configuration);
  }

  /** Takes the settings of a session that has started since. */
  public synchronized void follow(Configuration session) {
    configuration = session;
  }

  private synchronized Configuration configuration() {
    if (configuration == null) {
      Configuration rebuilt = new Configuration();
      settings.forEach(rebuilt::set);
      configuration = rebuilt;
    }
    return configuration;
  }

  static Path path(String text) {
    try {
      return new Path(text);
    } catch (IllegalArgumentException e) {
      throw Checks.invalid("'{}' is not a valid path: {}", text, e.getMessage());
    }
  }

  /** The local file system is used raw, so that no checksum files appear beside the user's. */
  FileSystem fileSystem(Path path) throws IOException {
    try {
      URI home =
          path.toUri().getScheme() == null
              ? FileSystem.getDefaultUri(configuration())
              : path.toUri();
      if ("file".equals(home.getScheme())) {
        // Hadoop's own lookup would load every file system and log in: a fifth of a small job.
        FileSystem raw = new RawLocalFileSystem();
        raw.initialize(URI.create("file:///"), configuration());
        return raw;
      }
      return path.getFileSystem(configuration());
    } catch (RuntimeException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** The files of a file, folder or glob, by name. Hidden ones, such as _SUCCESS, are left out. */
  public List<InputFile> list(String location) {
    List<InputFile> files = find(location);
    listed().addAll(files);
    return files.stream().sorted(Comparator.comparing(InputFile::uri, BY_NAME)).toList();
  }

  /** Every file that was listed in this JVM so far: the input of a command. */
  synchronized Set<InputFile> listed() {
    if (listed == null) {
      listed = Collections.synchronizedSet(new LinkedHashSet<>());
    }
    return listed;
  }

  /** How many names the whole path of a location has. */
  public int depth(String location) {
    try {
      return fileSystem(path(location)).makeQualified(path(location)).depth();
    } catch (IOException e) {
      throw unreadable(location, e);
    }
  }

  /** The file's path, without its scheme and host. */
  public static String pathOf(InputFile file) {
    return path(file.uri()).toUri().getPath();
  }

  /** The first of these names that lies in a folder above the file, as far up as one may look. */
  public Optional<String> findAbove(InputFile file, Set<String> names) {
    try {
      FileSystem system = fileSystem(path(file.uri()));
      for (Path folder = path(file.uri()).getParent();
          folder != null;
          folder = folder.getParent()) {
        for (String name : names) {
          if (system.exists(new Path(folder, name))) {
            return Optional.of(name);
          }
        }
      }
      return Optional.empty();
    } catch (IOException closed) {
      return Optional.empty();
    }
  }

  /** Refuses a file in a folder that a run has not finished writing. */
  public void checkFinished(InputFile file) {
    Path marker = new Path(path(file.uri()).getParent(), OutputFolder.UNFINISHED);
    try {
      require(
          !fileSystem(marker).exists(marker),
          UNFINISHED,
          marker.getParent().toString().replaceFirst("^file:", ""));
    } catch (IOException e) {
      throw unreadable(file.name(), e);
    }
  }

  private List<InputFile> find(String location) {
    Path path = path(location);
    try {
      FileSystem system = fileSystem(path);
      boolean literal = system.exists(path);
      FileStatus[] matches =
          literal ? new FileStatus[] {system.getFileStatus(path)} : system.globStatus(path);
      require(matches != null && matches.length > 0, "{} does not exist. Check the path", location);
      if (literal && matches[0].isFile()) {
        return List.of(
            new InputFile(location, matches[0].getPath().toString(), matches[0].getLen()));
      }
      List<InputFile> files = new ArrayList<>();
      collect(system, literal ? system.listStatus(path) : requireNonNull(matches), files);
      require(!files.isEmpty(), "{} holds no data files", location);
      return files;
    } catch (IOException e) {
      throw unreadable(location, e);
    }
  }

  private static void collect(FileSystem system, FileStatus[] entries, List<InputFile> files)
      throws IOException {
    Arrays.sort(entries);
    for (FileStatus entry : entries) {
      Path path = entry.getPath();
      require(!path.getName().equals(OutputFolder.UNFINISHED), UNFINISHED, path.getParent());
      // As in Spark, the folder of a column is not hidden, whatever that is called.
      if (path.getName().matches("(?s)\\..*|_[^=]*")) {
        continue;
      }
      if (entry.isDirectory()) {
        collect(system, system.listStatus(path), files);
      } else if (entry.getLen() > 0) {
        files.add(
            new InputFile(
                path.toString().replaceFirst("^file:", ""), path.toString(), entry.getLen()));
      }
    }
  }

  /** The one file at a location. */
  public InputFile file(String location) {
    List<InputFile> files = list(location);
    require(files.size() == 1, "{} names {} files, but one is needed", location, files.size());
    return files.get(0);
  }

  /** The same storage, but what it reads does not count among the run's input. */
  public Storage unlisted() {
    return new Storage(configuration());
  }

  /** The file of exactly that name, if there is one. */
  public Optional<InputFile> existing(String location) {
    try {
      Path path = path(location);
      FileStatus status = fileSystem(path).getFileStatus(path);
      return Optional.of(new InputFile(location, status.getPath().toString(), status.getLen()));
    } catch (FileNotFoundException none) {
      return Optional.empty();
    } catch (IOException e) {
      throw unreadable(location, e);
    }
  }

  /** A location that may be relative to the folder of a file. */
  public static String beside(InputFile file, String location) {
    return new Path(path(file.uri()).getParent(), path(location))
        .toString()
        .replaceFirst("^file:", "");
  }

  /** The bytes from an offset on, as they are stored. */
  public InputStream open(InputFile file, long offset) {
    try {
      Path path = path(file.uri());
      FSDataInputStream in = fileSystem(path).open(path);
      if (offset > 0) {
        in.seek(offset);
      }
      return new BufferedInputStream(in, 1 << 16);
    } catch (IOException e) {
      throw unreadable(file.name(), e);
    }
  }

  /** The first few bytes, as they are stored. */
  public byte[] head(InputFile file, int length) {
    try (InputStream in = open(file, 0)) {
      return in.readNBytes(length);
    } catch (IOException e) {
      throw unreadable(file.name(), e);
    }
  }

  /**
   * The error for a file that cannot be read. Inside a task, a fault that may pass is thrown as it
   * is, so that Spark retries.
   */
  public static RuntimeException unreadable(String name, IOException cause) {
    boolean lasting =
        cause instanceof FileNotFoundException
            || cause instanceof EOFException
            || cause instanceof java.util.zip.ZipException;
    return lasting || !Thread.currentThread().getName().startsWith("Executor task")
        ? Checks.invalid("{} cannot be read: {}", name, cause.getMessage())
        : new UncheckedIOException(cause);
  }

  /** Whether two locations name the same path. */
  public boolean isSame(String a, String b) {
    try {
      return fileSystem(path(a))
          .makeQualified(path(a))
          .equals(fileSystem(path(b)).makeQualified(path(b)));
    } catch (IOException e) {
      throw unreadable(a, e);
    }
  }
}
