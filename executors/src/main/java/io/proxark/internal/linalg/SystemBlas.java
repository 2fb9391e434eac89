package io.proxark.internal.linalg;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * Looks for an OpenBLAS that MLlib could load. Linux binds to the first library of a name, so
 * loading ours beside it, in either order, ends the process.
 */
final class SystemBlas {
  private static final String LIBRARY = "libopenblas.so.0";

  private SystemBlas() {}

  static boolean hasOpenBlas() {
    String folders = System.getenv().getOrDefault("LD_LIBRARY_PATH", "");
    return text("/etc/ld.so.cache").contains(LIBRARY)
        || Arrays.stream(folders.split(":", -1)).anyMatch(at -> new File(at, LIBRARY).exists())
        || text("/proc/self/maps")
            .lines()
            .anyMatch(line -> line.contains("/libopenblas") && !line.contains("bytedeco"));
  }

  private static String text(String file) {
    try {
      return Files.readString(Path.of(file), StandardCharsets.ISO_8859_1);
    } catch (IOException notLinux) {
      return "";
    }
  }
}
