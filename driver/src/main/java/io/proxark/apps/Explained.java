package io.proxark.apps;

import io.proxark.control.Progress;
import io.proxark.control.Report;
import io.proxark.internal.report.Page;
import java.util.List;
import java.util.function.Supplier;

/**
 * An application's answer, with how it was reached.
 *
 * @param <T> the type of the answer
 */
public final class Explained<T> {
  private final Solution<T> solution;
  private final List<Progress> history;
  private final Supplier<Page> page;

  Explained(Solution<T> solution, List<Progress> history, Supplier<Page> page) {
    this.solution = solution;
    this.history = List.copyOf(history);
    this.page = page;
  }

  /** {@return what {@link Application#solve} gives} */
  public Solution<T> solution() {
    return solution;
  }

  /** {@return the course of the solve; a long one is thinned out} */
  public List<Progress> history() {
    return history;
  }

  /** {@return the page that the command line writes as report.html} */
  public Report report() {
    return page.get().report();
  }
}
