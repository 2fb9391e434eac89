package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.data.RowHashes;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.CheckpointStore;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.round.Round;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.route.KeyedFitter;
import io.proxark.internal.route.Plan;
import io.proxark.internal.route.Split;
import io.proxark.spi.InvalidInputException;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Fits a model to packed rows.
 *
 * @param spec states the model, once the features are known
 * @param byKey null unless it has coefficients by key
 * @param scoresAlways whether a model that has no held-out rows is scored on its own, in one more
 *     round
 */
public record FitJob(
    Rows rows,
    Function<TrainingData, ModelSpec> spec,
    Selection selection,
    EngineChoice engine,
    Split split,
    OptionalInt blocks,
    @Nullable ByKey byKey,
    boolean scoresAlways) {
  /** Reads the rows, settled or as they come. */
  @FunctionalInterface
  public interface Rows {
    TrainingData read(boolean settled);
  }

  /** The loop is made by the caller, whose clock and round count include the reading. */
  public FitResult run(Loop loop) {
    return run(loop, (fitter, outcome) -> {});
  }

  /**
   * The inspector sees the chosen model of a fit without keys, while its rows are still at hand.
   */
  public FitResult run(Loop loop, BiConsumer<Fitter, Outcome<LinearModel>> inspector) {
    require(
        byKey == null || selection.lambda().isPresent(),
        "coefficients by key take one value of lambda, and no path or cross-validation. Give that"
            + " value");
    return with(loop, fitter -> fit(fitter, inspector));
  }

  /** Lends the work a fitter on the rows. It starts again if they change under it. */
  public <T> T with(Loop loop, Function<Fitter, T> work) {
    blocks.ifPresent(
        count -> require(count > 0, "the number of blocks must be at least 1, not {}", count));
    try {
      return with(loop, work, false);
    } catch (InvalidInputException e) {
      if (!Engine.CHANGED.equals(e.getMessage())) {
        throw e;
      }
      loop.options()
          .warnings()
          .accept(
              "Spark computed a part of the data again, and got other rows or another order. The"
                  + " fit starts again, on a shuffled copy");
      loop.startOver();
      return with(loop, work, true);
    }
  }

  private <T> T with(Loop loop, Function<Fitter, T> work, boolean settled) {
    try (TrainingData data = rows.read(settled)) {
      boolean small = Plan.suitsTheDriver(data.summary());
      if (!(data.rows().platform() instanceof LocalPlatform)
          && (engine == EngineChoice.LOCAL || (engine == EngineChoice.AUTO && small))) {
        Platform cluster = data.rows().platform();
        data.moveToDriver();
        return cluster.cancellably(() -> work.apply(fitter(data, loop)));
      }
      return work.apply(fitter(data, loop));
    }
  }

  private Fitter fitter(TrainingData data, Loop loop) {
    if (loop.saves()) {
      RowHashes.Digest rows =
          data.rows()
              .run(
                  Round.<Examples, RowHashes.Digest>of(
                      "hash the rows",
                      (block, memory) -> RowHashes.Digest.of(block),
                      RowHashes.Digest::then));
      // Only folds depend on the order of the rows.
      loop.identify(
          CheckpointStore.ROWS,
          Long.toHexString(selection.folds() > 0 ? rows.ordered() : rows.unordered()));
    }
    ModelSpec model = spec.apply(data).withBaseLevels(data, selection.lambda().orElse(1) > 0);
    if (byKey != null) {
      byKey.arrange(data, blocks.orElse(data.rows().blocks()));
    }
    return new Fitter(data, model, split, blocks, loop);
  }

  private FitResult fit(Fitter fitter, BiConsumer<Fitter, Outcome<LinearModel>> inspector) {
    if (selection.lambda().isEmpty()) {
      FitResult result = alongPath(fitter, fitter.loop());
      inspector.accept(fitter, result.outcome());
      return result;
    }
    double lambda = selection.lambda().getAsDouble();
    if (byKey != null) {
      return byKey(fitter, lambda, byKey);
    }
    Outcome<LinearModel> outcome = fitter.fit(lambda);
    inspector.accept(fitter, outcome);
    Outcome<LinearModel> total = total(fitter, outcome, outcome.status());
    return FitResult.of(
        fitter,
        total,
        lambda,
        null,
        null,
        null,
        scores(total) ? Assessment.onTraining(fitter, outcome.solution()) : null);
  }

  private boolean scores(Outcome<LinearModel> outcome) {
    return scoresAlways && !RegularizationPath.isCutShort(outcome.status());
  }

  private FitResult byKey(Fitter fitter, double lambda, ByKey keys) {
    KeyedFitter.Fit fit = new KeyedFitter(fitter, lambda).fit();
    Status status = fit.outcome().status();
    ByKey.Found found =
        status == Status.INFEASIBLE || status == Status.DIVERGED
            ? null
            : keys.keep(fitter.rows(), fit);
    Outcome<LinearModel> total = total(fitter, fit.outcome(), status);
    return FitResult.of(
        fitter,
        total,
        lambda,
        null,
        null,
        found,
        scores(total) ? Assessment.withLevels(fitter, fit) : null);
  }

  private FitResult alongPath(Fitter fitter, Loop loop) {
    RegularizationPath path =
        RegularizationPath.fit(fitter, selection.pathLength(), selection.lastRatio());
    Status status = path.status();
    CrossValidation validation = null;
    int chosen = path.fits().size() - 1;
    List<Fold> folds = List.of();
    if (selection.folds() > 0 && !RegularizationPath.isCutShort(status)) {
      Status stop = loop.interruption();
      folds = CrossValidation.folds(fitter, selection.folds(), selection.seed());
      validation = stop == null ? CrossValidation.of(fitter, path.lambdas(), folds) : null;
      status =
          RegularizationPath.worse(
              status, validation == null ? requireNonNull(stop) : validation.status());
      validation = RegularizationPath.isCutShort(status) ? null : validation;
    }
    if (validation != null) {
      chosen = selection.simplest() ? validation.withinOneError() : validation.best();
      validation.doubt().ifPresent(loop.options().warnings());
    }
    double lambda = path.lambdas()[chosen];
    Outcome<LinearModel> total =
        total(fitter, path.fits().get(chosen).with(path.model(chosen)), status);
    if (validation == null) {
      Assessment own = scores(total) ? Assessment.onTraining(fitter, total.solution()) : null;
      return FitResult.of(fitter, total, lambda, path, null, null, own);
    }
    Assessment.OfFolds heldOut = Assessment.heldOut(fitter, total.solution(), lambda, folds);
    Outcome<LinearModel> all = total.withStatus(RegularizationPath.worse(status, heldOut.status()));
    return FitResult.of(fitter, all, lambda, path, validation, null, heldOut.assessment());
  }

  /** With the status, the iterations, the rounds and the time of all solves. */
  public static Outcome<LinearModel> total(Fitter fitter, Outcome<LinearModel> fit, Status status) {
    Progress last = fit.last();
    Certificate certificate =
        new Certificate(last.objective(), last.gap(), last.primalResidual(), last.dualResidual());
    return new Outcome<>(
        status,
        fit.solution(),
        fitter.loop().progress(fitter.loop().iterations(), certificate),
        fit.history());
  }
}
