package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Status;
import io.proxark.internal.check.Names;
import io.proxark.internal.data.Examples;
import io.proxark.internal.fit.KeyTerms;
import io.proxark.internal.fit.LevelFiles;
import io.proxark.internal.io.table.Schema;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Cox;
import io.proxark.internal.loss.Family;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.round.Round;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.survival.Baseline;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code fit} for the cox loss, and what it writes beside the model. */
final class SurvivalOptions {
  private enum Ties {
    BRESLOW,
    EFRON
  }

  @Option(
      names = "--event",
      paramLabel = "COLUMN",
      description =
          "For the cox loss: 1 where the time, which is the label, ended in the event, and 0 where"
              + " it was censored; or 2 and 1.")
  @Nullable String event;

  @Option(
      names = "--ties",
      paramLabel = "efron|breslow",
      description = "How events at one time are compared. Default: efron.")
  @Nullable String ties;

  @Option(
      names = "--strata",
      paramLabel = "COLUMN",
      description = "Each level of this column has its own baseline hazard.")
  @Nullable String strata;

  /** The strata of the model, once their intercepts are written. */
  List<KeyTerms> written = List.of();

  /** The loss with its ties, after a check that these options suit it. */
  Family complete(Family loss, ModelOptions model) {
    if (!loss.ranksRows()) {
      require(
          event == null && ties == null && strata == null,
          "--event, --ties and --strata have no meaning without --loss cox");
      return loss;
    }
    require(
        event != null,
        "the cox loss needs --event, the column that is 1 where the event happened and 0 where it"
            + " did not");
    // It has none anyway, and the fit centres its features as it does for one.
    model.noIntercept = false;
    return new Cox(
        Names.choose("treatment of ties", ties == null ? "efron" : ties, Ties.values())
                == Ties.EFRON
            ? 1
            : 0);
  }

  /** Each block writes the times that it holds, and the intercepts of any strata. */
  void write(Job job, Fitter fitter, Outcome<LinearModel> fit, Schema.@Nullable Key stratum) {
    if (!fit.solution().loss().ranksRows()
        || fit.status() == Status.INFEASIBLE
        || fit.status() == Status.DIVERGED) {
      return;
    }
    Round.Task<Examples, Baseline> baseline =
        Baseline.of(fitter.rows(), fitter.ranked(null), fitter.design().variables(fit.solution()));
    CsvParts parts = CsvParts.in(job, "baseline");
    LevelFiles intercepts =
        stratum == null
            ? null
            : LevelFiles.of(
                job.storage(),
                job.folder().folderOfParts(LevelFiles.FOLDER),
                KeyTerms.ofStrata(stratum.name(), 0),
                fit.solution());
    int last = fitter.rows().blocks() - 1;
    long count =
        fitter
            .rows()
            .run(
                Round.<Examples, Long>of(
                    "write the baseline",
                    (block, memory) ->
                        write(
                            baseline.run(block, memory), last - memory.block(), parts, intercepts),
                    Long::sum));
    parts.check(last + 1);
    written = stratum == null ? List.of() : List.of(KeyTerms.ofStrata(stratum.name(), count));
  }

  /** Returns the number of its strata. */
  private static long write(
      Baseline own, int part, CsvParts parts, @Nullable LevelFiles intercepts) {
    parts.write(
        part,
        List.of("stratum", "time", "cumulativeHazard"),
        csv -> {
          for (Baseline.Step step : own.steps()) {
            csv.text(step.stratum()).numbers(step.time(), step.hazard()).endRow();
          }
        });
    return (intercepts == null ? own.intercepts() : intercepts.write(part, own.intercepts()))
        .count();
  }
}
