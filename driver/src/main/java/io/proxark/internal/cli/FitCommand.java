package io.proxark.internal.cli;

import io.proxark.control.Options;
import io.proxark.internal.fit.FitJob;
import io.proxark.internal.fit.FitResult;
import io.proxark.internal.fit.Selection;
import io.proxark.internal.io.table.Schema;
import io.proxark.internal.io.table.SchemaFinder;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.io.table.Tables;
import io.proxark.internal.linear.Fitter;
import io.proxark.internal.linear.LossChoice;
import io.proxark.internal.linear.Split;
import io.proxark.internal.loop.Loop;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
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
  @Option(
      names = "--data",
      required = true,
      paramLabel = "FILE",
      description = "CSV, LIBSVM or Parquet: a file, a folder or a glob.")
  String data = "";

  @Option(
      names = "--label",
      paramLabel = "COLUMN",
      description = "The response. Default: the column 'label', or else the last.")
  @Nullable String label;

  @Option(names = "--weight", paramLabel = "COLUMN", description = "The weight of each row.")
  @Nullable String weight;

  @Option(
      names = "--offset",
      paramLabel = "COLUMN",
      description = "A known part of each row's predictor.")
  @Nullable String offset;

  @Option(
      names = "--features",
      split = ",",
      paramLabel = "COLUMN",
      description = "Use only these columns.")
  List<String> only = new ArrayList<>();

  @Option(
      names = "--exclude",
      split = ",",
      paramLabel = "COLUMN",
      description = "Leave these columns out.")
  List<String> excluded = new ArrayList<>();

  @Option(
      names = "--missing",
      completionCandidates = CompletionCommand.Missing.class,
      paramLabel = "WHAT",
      description = "For missing cells: error (default), drop the row, or fill in the mean.")
  String missing = "error";

  @Mixin final ModelOptions model = new ModelOptions();
  @Mixin final LambdaOptions lambda = new LambdaOptions();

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
    LossChoice loss = model.checkedLoss();
    Selection selection = lambda.toSelection();
    Options options = method.toOptions();
    Split how = Split.named(split);
    Fitter.checkMethod(options);
    SchemaFinder.Roles roles =
        new SchemaFinder.Roles(
            label, weight, offset, only, excluded, SchemaFinder.Missing.named(missing));
    Table table = Tables.open(job.host(), data, format.toOptions());
    job.console().detected(data, table.findings());
    Loop loop = job.loop(options, method);
    Schema schema = SchemaFinder.find(table, roles, true, job.console()::note);
    FitResult fit =
        new FitJob(
                table,
                schema,
                roles.missing(),
                loss.kind().classifies(),
                packed -> model.toSpec(job.storage(), packed.features()),
                selection,
                run.engine(),
                how,
                run.blocks(),
                job.console()::note)
            .run(loop);
    return new FitReport(job, fit).write(schema);
  }
}
