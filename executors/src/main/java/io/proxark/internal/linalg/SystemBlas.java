package io.proxark.internal.linalg;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * Looks for an OpenBLAS that MLlib could load. Linux binds to the first library of a name, so
 * loading ours beside it, in either order, ends the process.
 */
final class SystemBlas {
  private static final String LIBRARY = "libopenblas.so.0";
  private static final String MAPS = "/proc/self/maps";

  private SystemBlas() {}

  static boolean hasOpenBlas() {
    String folders = System.getenv().getOrDefault("LD_LIBRARY_PATH", "");
    return text("/etc/ld.so.cache").contains(LIBRARY)
        || Arrays.stream(folders.split(":", -1)).anyMatch(at -> new File(at, LIBRARY).exists())
        || loaded(text(MAPS)).findAny().isPresent();
  }

  /** Whether the loaded one was built without threads. Concurrent calls then corrupt each other. */
  static boolean isSerial() {
    return isSerial(text(MAPS));
  }

  static boolean isSerial(String maps) {
    return loaded(maps)
        .map(SystemBlas::text)
        .anyMatch(code -> !code.contains("pthread_create") && !code.contains("GOMP_"));
  }

  private static Stream<String> loaded(String maps) {
    return maps.lines()
        .filter(line -> line.startsWith("/libopenblas", line.lastIndexOf('/')))
        .filter(line -> !line.contains("bytedeco"))
        .map(line -> line.substring(line.indexOf('/')))
        .distinct();
  }

  private static String text(String file) {
    try {
      return Files.readString(Path.of(file), StandardCharsets.ISO_8859_1);
    } catch (IOException notLinux) {
      return "";
    }
  }
}
