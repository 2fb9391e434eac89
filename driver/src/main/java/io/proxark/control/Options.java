package io.proxark.control;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Immutable settings of a solve. The defaults need no tuning; each {@code with} returns a copy. */
public final class Options {
  private @Nullable String method;
  private Map<String, double[]> parameters = Map.of();
  private boolean plain;
  private boolean average;
  private double tolerance = 1e-6;
  private int maxIterations;
  private @Nullable Duration timeLimit;
  private @Nullable Consumer<Progress> listener;
  private Consumer<String> warnings =
      text -> System.getLogger("io.proxark").log(System.Logger.Level.WARNING, text);
  private BooleanSupplier stopRequest = () -> false;

  private Options() {}

  /**
   * Gives the defaults.
   *
   * @return options that choose the method and tune it, to a relative tolerance of 1e-6
   */
  public static Options defaults() {
    return new Options();
  }

  private Options with(Consumer<Options> change) {
    Options copy = new Options();
    copy.method = method;
    copy.parameters = parameters;
    copy.plain = plain;
    copy.average = average;
    copy.tolerance = tolerance;
    copy.maxIterations = maxIterations;
    copy.timeLimit = timeLimit;
    copy.listener = listener;
    copy.warnings = warnings;
    copy.stopRequest = stopRequest;
    change.accept(copy);
    return copy;
  }

  /**
   * Chooses the method.
   *
   * @param name a method such as {@code parallel-ppa}, or {@code auto}
   * @return a copy
   */
  public Options withMethod(String name) {
    return with(copy -> copy.method = name.equals("auto") ? null : name);
  }

  /**
   * Sets a parameter of the method. Unless the run is plain, a penalty is only the starting value.
   *
   * @param name the paper's symbol spelt out, such as {@code beta}
   * @param values one value, or one for each block where the method allows that
   * @return a copy
   */
  public Options withParameter(String name, double... values) {
    require(values.length > 0, "the parameter {} needs a value", name);
    Map<String, double[]> all = new LinkedHashMap<>(parameters);
    all.put(name, Checks.finite("the parameter " + name, values.clone()));
    return with(copy -> copy.parameters = Collections.unmodifiableMap(all));
  }

  /**
   * Runs the paper's iteration exactly.
   *
   * @param on whether to turn off scaling, adaptation and acceleration
   * @return a copy
   */
  public Options withPlain(boolean on) {
    return with(copy -> copy.plain = on);
  }

  /**
   * Asks for the ergodic average beside the solution.
   *
   * @param on whether to keep the average of all predictors
   * @return a copy
   */
  public Options withAverage(boolean on) {
    return with(copy -> copy.average = on);
  }

  /**
   * Sets the accuracy.
   *
   * @param relative the bound on the gap and on both residuals
   * @return a copy
   */
  public Options withTolerance(double relative) {
    require(
        relative >= 0 && relative < 1,
        "the tolerance must be at least 0 and below 1, but is {}",
        relative);
    return with(copy -> copy.tolerance = relative);
  }

  /**
   * Limits the iterations.
   *
   * @param limit at least 1
   * @return a copy
   */
  public Options withMaxIterations(int limit) {
    require(limit > 0, "the iteration limit must be at least 1, but is {}", limit);
    return with(copy -> copy.maxIterations = limit);
  }

  /**
   * Limits the time, which is looked at between iterations.
   *
   * @param limit zero or more
   * @return a copy
   */
  public Options withTimeLimit(Duration limit) {
    require(!limit.isNegative(), "the time limit must not be negative");
    return with(copy -> copy.timeLimit = limit);
  }

  /**
   * Sets who hears of each iteration, on the solving thread.
   *
   * @param each is called once for each iteration; certifying them all costs some speed
   * @return a copy
   */
  public Options withListener(Consumer<Progress> each) {
    return with(copy -> copy.listener = each);
  }

  /**
   * Sets where warnings go.
   *
   * @param sink replaces the logger {@code io.proxark}
   * @return a copy
   */
  public Options withWarnings(Consumer<String> sink) {
    return with(copy -> copy.warnings = sink);
  }

  /**
   * Lets the caller end the solve, with the status {@code interrupted}.
   *
   * @param request is asked between iterations
   * @return a copy
   */
  public Options withStopRequest(BooleanSupplier request) {
    return with(copy -> copy.stopRequest = request);
  }

  /** {@return the method, if one was chosen} */
  public Optional<String> method() {
    return Optional.ofNullable(method);
  }

  /** {@return the method's parameters that were set} */
  public Map<String, double[]> parameters() {
    return parameters;
  }

  /** {@return whether the paper's iteration runs exactly} */
  public boolean plain() {
    return plain;
  }

  /** {@return whether the ergodic average is kept} */
  public boolean average() {
    return average;
  }

  /** {@return the relative tolerance} */
  public double tolerance() {
    return tolerance;
  }

  /** {@return the iteration limit, if one was set} */
  public OptionalInt maxIterations() {
    return maxIterations > 0 ? OptionalInt.of(maxIterations) : OptionalInt.empty();
  }

  /** {@return the time limit, if one was set} */
  public Optional<Duration> timeLimit() {
    return Optional.ofNullable(timeLimit);
  }

  /** {@return who hears of each iteration} */
  public Optional<Consumer<Progress>> listener() {
    return Optional.ofNullable(listener);
  }

  /** {@return where warnings go} */
  public Consumer<String> warnings() {
    return warnings;
  }

  /** {@return what is asked whether to stop} */
  public BooleanSupplier stopRequest() {
    return stopRequest;
  }
}
