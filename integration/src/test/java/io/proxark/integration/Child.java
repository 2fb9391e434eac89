package io.proxark.integration;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A process that a test started, with its output in a file. Closing it ends it and its descendants.
 */
final class Child implements AutoCloseable {
  static final Path ROOT = Path.of("").toAbsolutePath();
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();

  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private final Process process;
  private final Path log;

  Child(Path folder, Map<String, String> environment, List<String> command) throws IOException {
    log = Files.createTempFile(folder, "output", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder
        .environment()
        .putAll(
            Map.of("SPARK_LOCAL_IP", "127.0.0.1", "JAVA_HOME", System.getProperty("java.home")));
    builder.environment().putAll(environment);
    process = builder.start();
  }

  /** Words are split at spaces; one that starts with {@code ./} is in the project. */
  static List<String> words(String line) {
    return Arrays.stream(line.strip().split(" +"))
        .map(word -> word.startsWith("./") ? ROOT.resolve(word.substring(2)).toString() : word)
        .toList();
  }

  ProcessHandle handle() {
    return process.toHandle();
  }

  String output() {
    try {
      return new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits until the output matches, and returns the match. */
  Matcher await(String regex) throws InterruptedException {
    for (long start = System.nanoTime();
        System.nanoTime() - start < PATIENCE.toNanos();
        Thread.sleep(50)) {
      boolean alive = process.isAlive();
      Matcher match = Pattern.compile(regex).matcher(output());
      if (match.find()) {
        return match;
      }
      if (!alive) {
        break;
      }
    }
    throw new AssertionError("no /" + regex + "/ in:\n" + output());
  }

  Child exitsWith(int status) throws InterruptedException {
    assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).as(this::output).isTrue();
    assertThat(process.exitValue()).as(this::output).isEqualTo(status);
    return this;
  }

  static JsonNode result(Path folder) throws IOException {
    return new ObjectMapper().readTree(folder.resolve("result.json").toFile());
  }

  @Override
  public void close() {
    List<ProcessHandle> descendants = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    descendants.forEach(ProcessHandle::destroyForcibly);
  }
}
