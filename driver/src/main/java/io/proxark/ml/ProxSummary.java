package io.proxark.ml;

import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.fit.FitResult;
import io.proxark.internal.linear.CrossValidation;
import io.proxark.internal.loop.Outcome;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How a fit went, with its certificate. It is not saved with the model. */
public final class ProxSummary implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Status status;
  private final Progress last;
  private final List<Progress> history;
  private final double regParam;
  private final String method;
  private final String engine;
  private final @Nullable CrossValidation validation;

  ProxSummary(Outcome<?> outcome, double regParam, FitResult fit) {
    this.status = outcome.status();
    this.last = outcome.last();
    this.history = List.copyOf(outcome.history());
    this.regParam = regParam;
    this.method = fit.method();
    this.engine = fit.engine();
    this.validation = fit.validation();
  }

  /** {@return how the fit ended} */
  public Status status() {
    return status;
  }

  /** {@return the mean loss plus the penalty} */
  public double objective() {
    return last.objective();
  }

  /** {@return the relative duality gap} */
  public double gap() {
    return last.gap();
  }

  /** {@return the relative violation of the linear constraints} */
  public double primalResidual() {
    return last.primalResidual();
  }

  /** {@return the relative KKT residual of the coefficients that have no penalty} */
  public double dualResidual() {
    return last.dualResidual();
  }

  /** {@return the objective after each iteration} */
  public double[] objectiveHistory() {
    return history.stream().mapToDouble(Progress::objective).toArray();
  }

  /** {@return all figures after each iteration} */
  public List<Progress> history() {
    return history;
  }

  /** {@return the number of iterations} */
  public int iterations() {
    return last.iteration();
  }

  /** {@return the number of iterations, under MLlib's name} */
  public int totalIterations() {
    return iterations();
  }

  /** {@return the number of Spark jobs, or their local equivalent, packing included} */
  public long rounds() {
    return last.rounds();
  }

  /** {@return the λ of this model} */
  public double regParam() {
    return regParam;
  }

  /** {@return the name of the method that ran} */
  public String method() {
    return method;
  }

  /** {@return {@code spark} or {@code local}} */
  public String engine() {
    return engine;
  }

  /** {@return the values of λ that were cross-validated} */
  public double[] validationRegParams() {
    return validated().lambdas().clone();
  }

  /** {@return the mean loss on held-out rows, for each of those} */
  public double[] validationLosses() {
    return validated().means().clone();
  }

  /** {@return the standard error of each of those means} */
  public double[] validationErrors() {
    return validated().errors().clone();
  }

  /** {@return the λ with the least loss on held-out rows} */
  public double bestRegParam() {
    return validated().lambdas()[validated().best()];
  }

  /** {@return the largest λ whose loss is within one standard error of the least} */
  public double oneStandardErrorRegParam() {
    return validated().lambdas()[validated().withinOneError()];
  }

  private CrossValidation validated() {
    if (validation == null) {
      throw new IllegalStateException("this fit had no cross-validation; set numFolds");
    }
    return validation;
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%s: objective %s, gap %.1e, %d iterations, %d rounds",
        status,
        objective(),
        gap(),
        iterations(),
        rounds());
  }
}
