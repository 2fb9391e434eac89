package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.io.table.Schema;
import io.proxark.internal.io.table.SchemaFinder;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linear.CrossValidation;
import io.proxark.internal.linear.Fitter;
import io.proxark.internal.linear.LinearModel;
import io.proxark.internal.linear.ModelSpec;
import io.proxark.internal.linear.RegularizationPath;
import io.proxark.internal.linear.Split;
import io.proxark.internal.linear.TrainingData;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.rows.Coefficients;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Packs a table and fits a model to it.
 *
 * @param spec states the model, once the features are known
 * @param notes hears of what was done to the data
 */
public record FitJob(
    Table table,
    Schema schema,
    SchemaFinder.Missing missing,
    boolean classifies,
    Function<TrainingData, ModelSpec> spec,
    Selection selection,
    EngineChoice engine,
    Split split,
    OptionalInt blocks,
    Consumer<String> notes) {

  /** Up to this many stored numbers, a pass takes less time than a Spark job takes to start. */
  private static final long LARGEST_LOCAL = 2_000_000;

  /** The loop is made by the caller, whose clock and round count include the reading. */
  public FitResult run(Loop loop) {
    blocks.ifPresent(
        count -> require(count > 0, "the number of blocks must be at least 1, not {}", count));
    try (TrainingData data = Packing.of(table, schema, missing, classifies, notes)) {
      boolean small = data.summary().entries() + data.summary().rows() <= LARGEST_LOCAL;
      if (!(data.rows().platform() instanceof LocalPlatform)
          && (engine == EngineChoice.LOCAL || (engine == EngineChoice.AUTO && small))) {
        data.moveToDriver();
      }
      Fitter fitter = new Fitter(data, spec.apply(data), split, blocks, loop);
      if (selection.lambda().isPresent()) {
        return result(
            fitter,
            data,
            fitter.fit(selection.lambda().getAsDouble()),
            selection.lambda().getAsDouble(),
            null,
            null);
      }
      return alongPath(fitter, data, loop);
    }
  }

  private FitResult alongPath(Fitter fitter, TrainingData data, Loop loop) {
    RegularizationPath path =
        RegularizationPath.fit(fitter, selection.pathLength(), selection.lastRatio());
    boolean whole = path.status() == Status.OPTIMAL || path.status() == Status.ITERATION_LIMIT;
    CrossValidation validation =
        selection.folds() > 0 && whole
            ? CrossValidation.of(path, selection.folds(), selection.seed())
            : null;
    Status status =
        validation == null || validation.status() == Status.OPTIMAL
            ? path.status()
            : validation.status();
    validation = validation == null || validation.lambdas().length == 0 ? null : validation;
    int chosen =
        validation == null
            ? path.points().size() - 1
            : selection.simplest() ? validation.withinOneError() : validation.best();
    Outcome<Coefficients> fit = path.points().get(chosen).outcome();
    Progress last = fit.last();
    Certificate certificate =
        new Certificate(last.objective(), last.gap(), last.primalResidual(), last.dualResidual());
    Outcome<LinearModel> outcome =
        new Outcome<>(
            status,
            path.model(chosen),
            loop.progress(last.iteration(), certificate),
            fit.history());
    return result(fitter, data, outcome, path.points().get(chosen).lambda(), path, validation);
  }

  private static FitResult result(
      Fitter fitter,
      TrainingData data,
      Outcome<LinearModel> outcome,
      double lambda,
      @Nullable RegularizationPath path,
      @Nullable CrossValidation validation) {
    Engine<?> used = fitter.engine();
    return new FitResult(
        outcome,
        lambda,
        path,
        validation,
        fitter.methodName(),
        used.platform().name(),
        fitter.split(),
        used.blocks(),
        data.summary().rows(),
        fitter.scales());
  }
}
