package io.proxark.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tables for tests. */
public final class Csv {
  private Csv() {}

  /** A file with this header, and so many rows of cells. */
  public static Path write(
      Path scratch, String name, String header, int rows, IntFunction<List<?>> cells) {
    return Run.write(
        scratch,
        name,
        IntStream.range(0, rows)
            .mapToObj(
                i -> cells.apply(i).stream().map(String::valueOf).collect(Collectors.joining(",")))
            .collect(Collectors.joining("\n", header + "\n", "\n")));
  }

  /** The rows of all the parts in a folder, without their headers. None has a quoted cell. */
  public static List<String[]> parts(Path folder) {
    try (Stream<Path> files = Files.list(folder)) {
      List<String[]> rows = new ArrayList<>();
      for (Path part : files.filter(path -> path.toString().endsWith(".csv")).sorted().toList()) {
        Files.readAllLines(part).stream().skip(1).forEach(line -> rows.add(line.split(",", -1)));
      }
      return rows;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A count with this mean, which must be small. */
  public static int poisson(Random random, double mean) {
    int count = 0;
    for (double time = random.nextExponential(); time < mean; time += random.nextExponential()) {
      count++;
    }
    return count;
  }
}
