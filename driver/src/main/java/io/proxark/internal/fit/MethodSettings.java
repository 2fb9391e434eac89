package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.check.Names;
import io.proxark.internal.io.CheckpointFolder;
import io.proxark.internal.io.Storage;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Checkpoints;
import io.proxark.internal.text.NumberStyle;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the settings that every solve has: the method, when to stop, and where to save progress.
 */
public record MethodSettings(Settings settings) {
  /**
   * Options that may differ when a run resumes. Input files are compared by content, not by name.
   */
  private static final Set<Setting> INCIDENTAL =
      EnumSet.of(
          Setting.ENGINE,
          Setting.MAX_ITER,
          Setting.TIME_LIMIT,
          Setting.CHECKPOINT,
          Setting.CHECKPOINT_INTERVAL,
          Setting.START);

  public static boolean isIncidental(Setting setting) {
    return INCIDENTAL.contains(setting) || setting.label().equals("FILE");
  }

  /** Some options, with those that are given here. */
  public Options over(Options base) {
    Options options = base;
    if (settings.has(Setting.METHOD)) {
      options = options.withMethod(settings.text(Setting.METHOD, ""));
    }
    if (settings.has(Setting.PLAIN)) {
      options = options.withPlain(true);
    }
    double tolerance = settings.number(Setting.TOL, base.tolerance());
    require(
        tolerance >= 0 && tolerance < 1,
        "--tol must be at least 0 and below 1, but is {}",
        tolerance);
    options = options.withTolerance(tolerance);
    if (settings.has(Setting.MAX_ITER)) {
      int limit = settings.count(Setting.MAX_ITER).orElseThrow();
      require(limit > 0, "--max-iter must be at least 1, but is {}", limit);
      options = options.withMaxIterations(limit);
    }
    for (String parameter : settings.texts(Setting.PARAM)) {
      String[] parts = parameter.split("=", 2);
      require(parts.length == 2, "--param takes NAME=VALUE, not {}", Names.quote(parameter));
      double[] values =
          Arrays.stream(parts[1].split(",", -1))
              .mapToDouble(text -> NumberStyle.PLAIN.parse(text.strip()))
              .toArray();
      require(
          !Double.isNaN(Vectors.maxAbs(values)),
          "--param {}: '{}' is not a number, or a list of them",
          parts[0],
          parts[1]);
      options = options.withParameter(parts[0], values);
    }
    return settings.has(Setting.TIME_LIMIT)
        ? options.withTimeLimit(duration(Setting.TIME_LIMIT))
        : options;
  }

  /** Null if there are to be none. The identity is what a checkpoint must agree with. */
  public @Nullable Checkpoints checkpoints(
      Storage storage, Map<String, String> identity, Consumer<String> notes) {
    String folder = settings.text(Setting.CHECKPOINT);
    return folder == null
        ? null
        : new Checkpoints(
            new CheckpointFolder(storage, folder, identity),
            duration(Setting.CHECKPOINT_INTERVAL),
            notes);
  }

  private Duration duration(Setting setting) {
    String text = settings.text(setting, "60");
    double unit = text.endsWith("h") ? 3600 : text.endsWith("m") ? 60 : 1;
    double seconds = unit * NumberStyle.PLAIN.parse(text.replaceFirst("[smh]$", ""));
    require(
        seconds >= 0,
        "{} must be a time such as 90, 90s, 15m or 2h, but is '{}'",
        setting.option(),
        text);
    return Duration.ofNanos((long) (seconds * 1e9));
  }
}
