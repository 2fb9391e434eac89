package io.proxark.internal.cli;

import io.proxark.control.Options;
import io.proxark.internal.fit.ByKey;
import io.proxark.internal.fit.FitJob;
import io.proxark.internal.fit.FitResult;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.fit.Selection;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.io.table.Schema;
import io.proxark.internal.io.table.SchemaFinder;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loss.Family;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.route.Plan;
import io.proxark.internal.route.Split;
import io.proxark.spi.InvalidInputException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code proxark fit}. */
@Command(
    name = "fit",
    description = "Fits a penalized linear model.",
    footer = {
      "%nExample:",
      "  proxark fit --data datasets/diabetes.csv --label target --lambda 1 --out out"
    })
final class FitCommand extends BaseCommand {
  @Mixin final SourceOptions source = new SourceOptions();

  @Mixin final ColumnOptions columns = new ColumnOptions();

  @Mixin final ModelOptions model = new ModelOptions();
  @Mixin final LambdaOptions lambda = new LambdaOptions();
  @Mixin final InferenceOptions inference = new InferenceOptions();
  @Mixin final SurvivalOptions survival = new SurvivalOptions();

  @Option(
      names = "--split",
      completionCandidates = CompletionCommand.Splits.class,
      paramLabel = "HOW",
      description = "auto (default), rows or columns.")
  String split = "auto";

  @Mixin final MethodOptions method = new MethodOptions();
  @Mixin final FormatOptions format = new FormatOptions();

  @Override
  int run(Job job) {
    Family loss = survival.complete(model.checkedLoss("squared"), model);
    Selection selection = lambda.toSelection(!columns.keys.isEmpty(), inference.isAsked());
    Options options = method.toOptions();
    Split how = Split.named(split);
    Plan.asked(options);
    inference.check(selection, model, !columns.keys.isEmpty(), how);
    Roles roles =
        columns.toRoles(
            model.loss == null
                ? Roles.Target.EITHER
                : loss.classifies() ? Roles.Target.CLASSES : Roles.Target.NUMBERS,
            survival.event,
            survival.strata,
            inference.cluster);
    Table table = source.open(job, format.toOptions());

    Loop loop = job.loop(options, method);
    SchemaFinder finder = new SchemaFinder(table, roles, job.console());
    Schema schema = finder.find();
    FitResult fit =
        new FitJob(
                settled -> {
                  try {
                    return Packing.of(
                        table,
                        schema,
                        roles.missing(),
                        finder.classifies() ? Packing.Purpose.CLASSES : Packing.Purpose.of(loss),
                        job.console(),
                        settled);

                  } catch (InvalidInputException first) {
                    finder.explain();
                    throw first;
                  }
                },
                packed ->
                    inference.checked(
                        model.toSpec(
                            lossFor(packed, finder.classifies(), job.console()),
                            job.storage(),
                            packed.features()),
                        packed.features()),
                selection,
                run.engine(),
                inference.isAsked() ? Split.ROWS : how,
                run.blocks(),
                columns.keys.isEmpty()
                    ? null
                    : new ByKey(
                        schema.keys(),
                        columns.strengths.stream().mapToDouble(Double::doubleValue).toArray(),
                        new LevelWriter(job)),
                true)
            .run(
                loop,
                (fitter, outcome) -> {
                  inference.compute(fitter, outcome, job.console());
                  survival.write(job, fitter, outcome, schema.sides().stratum());
                });
    Schema.Key strata = schema.sides().stratum();
    FitReport report =
        new FitReport(job, fit.withStatus(inference.status(fit.outcome().status())), inference);
    return strata == null
        ? report.write(schema, fit.keyTerms())
        : report.write(schema.withKeys(List.of(strata)), survival.written);
  }

  /** With no --loss, a label of words gets a classifier. */
  private Family lossFor(TrainingData packed, boolean words, Console console) {
    int classes = packed.summary().labels().counts().size();
    String chosen = !words ? "squared" : classes > 2 ? "multinomial" : "logistic";
    if (model.loss == null && words) {
      console.note(
          "the label holds words, in "
              + classes
              + " classes, so the loss is "
              + chosen
              + "; --loss names another");
    } else if (model.loss == null && classes == 2) {
      console.note(
          "the label takes two values, and is fitted as a number; --loss logistic fits them as"
              + " classes");
    }
    return survival.complete(model.checkedLoss(chosen), model);
  }
}
