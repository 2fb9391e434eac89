package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.io.NumberStyle;
import io.proxark.internal.linalg.Vectors;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every solving command: the method, and when to stop. */
final class MethodOptions {
  @Option(
      names = "--method",
      completionCandidates = CompletionCommand.Methods.class,
      paramLabel = "METHOD",
      description = "A method of docs/methods.md. Default: chosen for the problem.")
  String method = "auto";

  @Option(
      names = "--param",
      paramLabel = "NAME=VALUE",
      description = "A parameter of the method, such as beta=0.5. May be repeated.")
  Map<String, String> parameters = new LinkedHashMap<>();

  @Option(
      names = "--plain",
      description = "The paper's iteration exactly: no scaling, adaptation or acceleration.")
  boolean plain;

  @Option(names = "--tol", paramLabel = "T", description = "The relative tolerance. Default: 1e-6.")
  @Nullable Double tolerance;

  @Option(names = "--max-iter", paramLabel = "N", description = "Stop after this many iterations.")
  @Nullable Integer maxIterations;

  @Option(
      names = "--time-limit",
      paramLabel = "TIME",
      description = "Stop after this long: seconds, or such as 90s, 15m or 2h.")
  @Nullable String timeLimit;

  @Option(
      names = "--checkpoint",
      paramLabel = "DIR",
      description = "Save progress there. The same command resumes from it.")
  @Nullable String checkpoint;

  @Option(
      names = "--checkpoint-interval",
      paramLabel = "TIME",
      description = "How often to save it. Default: 60s.")
  String checkpointInterval = "60";

  Duration checkpointInterval() {
    return duration("--checkpoint-interval", checkpointInterval);
  }

  Options toOptions() {
    require(
        tolerance == null || (tolerance >= 0 && tolerance < 1),
        "--tol must be at least 0 and below 1, but is {}",
        tolerance);
    require(
        maxIterations == null || maxIterations > 0,
        "--max-iter must be at least 1, but is {}",
        maxIterations);
    Options options = Options.defaults().withMethod(method).withPlain(plain);
    options = tolerance == null ? options : options.withTolerance(tolerance);
    for (Map.Entry<String, String> parameter : parameters.entrySet()) {
      double[] values =
          Arrays.stream(parameter.getValue().split(",", -1))
              .mapToDouble(text -> NumberStyle.PLAIN.parse(text.strip()))
              .toArray();
      require(
          !Double.isNaN(Vectors.maxAbs(values)),
          "--param {}: '{}' is not a number, or a list of them",
          parameter.getKey(),
          parameter.getValue());
      options = options.withParameter(parameter.getKey(), values);
    }
    options = maxIterations == null ? options : options.withMaxIterations(maxIterations);
    return timeLimit == null ? options : options.withTimeLimit(duration("--time-limit", timeLimit));
  }

  private static Duration duration(String option, String text) {
    double unit = text.endsWith("h") ? 3600 : text.endsWith("m") ? 60 : 1;
    double seconds = unit * NumberStyle.PLAIN.parse(text.replaceFirst("[smh]$", ""));
    require(
        seconds >= 0, "{} must be a time such as 90, 90s, 15m or 2h, but is '{}'", option, text);
    return Duration.ofNanos((long) (seconds * 1e9));
  }
}
