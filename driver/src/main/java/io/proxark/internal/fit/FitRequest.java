package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.objective.Earlier;
import io.proxark.internal.objective.Errors;
import io.proxark.internal.route.Split;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * What is asked of a fit, beside its columns. Every interface translates into this.
 *
 * @param strengths of the keys' terms: one for all, one for each, or none to estimate them
 * @param restricted whether they are estimated by REML, where the loss is squared
 * @param start null for none
 * @param assesses whether a model that has no held-out rows is scored on its own
 */
public record FitRequest(
    Statement model,
    Selection selection,
    Errors errors,
    double[] strengths,
    boolean restricted,
    @Nullable Earlier start,
    Placement placement,
    boolean assesses) {

  /** The loss and the penalty, which may have to see the classes and the features first. */
  @FunctionalInterface
  public interface Statement {
    ModelSpec on(TrainingData data);
  }

  /** Where the blocks run, and how the data is cut into them. */
  public record Placement(EngineChoice engine, Split split, OptionalInt blocks) {
    public static final Placement AUTO =
        new Placement(EngineChoice.AUTO, Split.AUTO, OptionalInt.empty());

    public Placement {
      blocks.ifPresent(
          count -> require(count > 0, "the number of blocks must be at least 1, not {}", count));
    }
  }

  /** The coefficients alone. */
  public static FitRequest of(
      Statement model, Selection selection, double[] strengths, Placement placement) {
    return new FitRequest(model, selection, Errors.NONE, strengths, false, null, placement, false);
  }
}
