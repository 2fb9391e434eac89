package io.proxark.internal.fit;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Response;
import io.proxark.internal.data.RowHashes;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.io.table.Advisor;
import io.proxark.internal.loop.CheckpointStore;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.objective.Keeper;
import io.proxark.internal.objective.Objectives;
import io.proxark.internal.round.Round;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.route.Plan;
import io.proxark.internal.terms.Schema;
import io.proxark.spi.InvalidInputException;
import java.util.OptionalInt;
import java.util.function.Function;

/**
 * Reads the rows of a request, places them, and lends out a fitter on them.
 *
 * @param schema by which the rows are read
 */
public record FitJob(Rows rows, Schema schema, FitRequest request) {
  /** Reads the rows, settled or as they come. */
  @FunctionalInterface
  public interface Rows {
    TrainingData read(boolean settled);
  }

  /** The loop is made by the caller, whose clock and round count include the reading. */
  public FitResult run(Loop loop, Keeper keeper, Advisor advisor) {
    return with(loop, fitter -> new Fitting(schema, request, keeper, advisor).run(fitter));
  }

  /** Lends the work a fitter on the rows. It starts again if they change under it. */
  public <T> T with(Loop loop, Function<Fitter, T> work) {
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
      EngineChoice engine = request.placement().engine();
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
    Selection selection = request.selection();
    if (loop.saves()) {
      RowHashes.Digest digest =
          data.rows()
              .run(
                  Round.<Examples, RowHashes.Digest>of(
                      "hash the rows",
                      (block, memory) -> RowHashes.Digest.of(block),
                      RowHashes.Digest::then));
      // Only folds depend on the order of the rows.
      loop.identify(
          CheckpointStore.ROWS,
          Long.toHexString(selection.folds() > 0 ? digest.ordered() : digest.unordered()));
    }
    ModelSpec stated = request.model().on(data);
    ModelSpec model =
        Objectives.prepare(
            data, Restraints.of(stated, schema, data, selection.lambda().orElse(1) > 0));
    // Rows that are to be grouped or copied get their folds first, in the order of the data.
    if (selection.folds() > 0 && (!schema.keys().isEmpty() || schema.sides().start() != null)) {
      Response strata = model.loss().response(data.summary(), model.intercept());
      data.mark(
          CrossValidation.folds(data.rows(), strata, selection.folds(), selection.seed()).get(0));
    }
    OptionalInt blocks = request.placement().blocks();
    if (!schema.keys().isEmpty()) {
      data.arrangeByKey(
          schema.keys(),
          request.strengths(),
          request.restricted(),
          blocks.orElse(data.rows().blocks()));
      Objectives.arranged(data, model);
    }
    return new Fitter(data, model, request.placement().split(), blocks, loop);
  }
}
