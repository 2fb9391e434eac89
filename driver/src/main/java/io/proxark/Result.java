package io.proxark;

import io.proxark.control.Options;
import io.proxark.control.Progress;
import io.proxark.control.Report;
import io.proxark.control.Status;
import io.proxark.internal.engine.spark.Kept;
import io.proxark.internal.report.Page;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * A solution with its certificate. If the blocks were an RDD, x stays cached on the executors until
 * the result is closed; otherwise closing does nothing.
 */
public final class Result implements AutoCloseable {
  /** Every block's x, on the driver or else on the executors. */
  record Points(List<double[]> collected, @Nullable Kept<double[]> kept) {
    List<double[]> list() {
      return kept == null ? collected.stream().map(double[]::clone).toList() : rdd().collect();
    }

    JavaRDD<double[]> rdd() {
      if (kept == null) {
        throw new IllegalStateException(
            "the blocks were not an RDD, so the solution is on the driver: use x()");
      }
      return kept.rdd();
    }
  }

  static Points collected(List<double[]> x) {
    return new Points(x, null);
  }

  static Points kept(Kept<double[]> x) {
    return new Points(List.of(), x);
  }

  private final Page page;

  private final Points x;
  private final double[] multiplier;
  private final @Nullable Points averageX;
  private final double @Nullable [] averageMultiplier;
  private double[] shared = {};

  Result(
      Page page,
      Points x,
      double[] multiplier,
      @Nullable Points averageX,
      double @Nullable [] averageMultiplier) {
    this.page = page;
    this.x = x;
    this.multiplier = multiplier;
    this.averageX = averageX;
    this.averageMultiplier = averageMultiplier;
  }

  Result sharing(double[] variables) {
    shared = variables;
    return this;
  }

  /** {@return the shared variables of a {@link SharedProblem}; none for any other} */
  public double[] shared() {
    return shared.clone();
  }

  /** {@return the page that the command line writes as report.html} */
  public Report report() {
    return page.report();
  }

  /** {@return how the solve ended} */
  public Status status() {
    return page.status();
  }

  /** {@return the objective at {@link #x()}} */
  public double objective() {
    return page.last().objective();
  }

  /** {@return the gap and the residuals of this solution, and what it cost} */
  public Progress certificate() {
    return page.last();
  }

  /** {@return the name of the method that ran} */
  public String method() {
    return page.method();
  }

  /** {@return the course of the solve; a long one is thinned out} */
  public List<Progress> history() {
    return page.history();
  }

  /** {@return each block's variables, in order; this collects them if they are on executors} */
  public List<double[]> x() {
    return x.list();
  }

  /** {@return each block's variables, partitioned and ordered like the RDD of blocks} */
  public JavaRDD<double[]> distributedX() {
    return x.rdd();
  }

  /** {@return λ, or the y of a saddle point} */
  public double[] multiplier() {
    return multiplier.clone();
  }

  /**
   * {@return the ergodic average of x; it needs {@link Options#withAverage} and has no certificate}
   */
  public List<double[]> averageX() {
    return averaged(averageX).list();
  }

  /** {@return the ergodic average of x, partitioned and ordered like the RDD of blocks} */
  public JavaRDD<double[]> distributedAverageX() {
    return averaged(averageX).rdd();
  }

  /** {@return the ergodic average of the multiplier; it needs {@link Options#withAverage}} */
  public double[] averageMultiplier() {
    return averaged(averageMultiplier).clone();
  }

  private static <T> T averaged(@Nullable T value) {
    if (value == null) {
      throw new IllegalStateException("no average was kept; solve with Options.withAverage(true)");
    }
    return value;
  }

  @Override
  public void close() {
    Stream.of(x, averageX)
        .filter(Objects::nonNull)
        .map(Points::kept)
        .filter(Objects::nonNull)
        .forEach(Kept::close);
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%s: objective %s, gap %.1e, %d iterations of %s",
        status(),
        objective(),
        certificate().gap(),
        certificate().iteration(),
        method());
  }
}
