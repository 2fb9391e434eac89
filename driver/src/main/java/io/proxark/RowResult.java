package io.proxark;

import io.proxark.control.Progress;
import io.proxark.control.Report;
import io.proxark.control.Status;
import io.proxark.internal.engine.spark.Kept;
import io.proxark.internal.report.Page;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The solution of a {@link RowProblem}. It stays cached on the executors until it is closed. */
public final class RowResult implements AutoCloseable {
  private final Page page;
  private final List<Dataset<Row>> solutions;
  private final double[] multiplier;
  private final double[] shared;
  private final Kept<?> kept;

  RowResult(
      Page page, List<Dataset<Row>> solutions, double[] multiplier, double[] shared, Kept<?> kept) {
    this.page = page;
    this.solutions = solutions;
    this.multiplier = multiplier;
    this.shared = shared;
    this.kept = kept;
  }

  /**
   * {@return for each {@link Each}, its rows with their variables; those are null if none exist}
   */
  public List<Dataset<Row>> solutions() {
    return solutions;
  }

  /** {@return the objective's rate of change with each shared limit; none if the blocks agree} */
  public double[] multiplier() {
    return multiplier.clone();
  }

  /** {@return what the blocks agree on; none if they share limits} */
  public double[] shared() {
    return shared.clone();
  }

  /** {@return how the solve ended} */
  public Status status() {
    return page.status();
  }

  /** {@return the objective, the gap and the residuals of this solution, and what it cost} */
  public Progress certificate() {
    return page.last();
  }

  /** {@return the name of the method that ran} */
  public String method() {
    return page.method();
  }

  /** {@return the course of the solve} */
  public List<Progress> history() {
    return page.history();
  }

  /** {@return the solve at a glance} */
  public Report report() {
    return page.report();
  }

  @Override
  public void close() {
    kept.close();
  }
}
