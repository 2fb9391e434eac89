package io.proxark.internal.cli;

import io.proxark.internal.fit.FitOptions;
import io.proxark.internal.fit.FitOutput;
import io.proxark.internal.fit.FitResult;
import io.proxark.internal.fit.FolderKeeper;
import io.proxark.internal.fit.Setting;
import io.proxark.internal.fit.Settings;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.objective.Earlier;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code proxark fit}. */
@Command(
    name = "fit",
    description = "Fits a linear model.",
    footer = {
      "%nExample:",
      "  proxark fit --data datasets/diabetes.csv --formula target~bmi+s5 --out out"
    })
final class FitCommand extends BaseCommand {
  @Mixin final SourceOptions source = new SourceOptions();
  @Mixin final SettingOptions.OfModel model = new SettingOptions.OfModel();
  @Mixin final MethodOptions method = new MethodOptions();
  @Mixin final FormatOptions format = new FormatOptions();

  @Override
  int run(Job job) {
    FitOptions options =
        new FitOptions(model.over(method.over(Settings.NONE)).with(Setting.BLOCKS, run.blocks));
    Earlier start = options.start(job.storage().unlisted());
    Table table = source.open(job, format.toOptions());
    Loop loop = job.loop(method.toOptions(), method);
    FitResult fit =
        options
            .job(table, job.storage(), start, run.engine(), job.console())
            .run(loop, new FolderKeeper(job.storage(), job.folder()), job.console());
    FitOutput output = FitOutput.of(fit, job.host().meter());
    job.console().print(output.summary());
    return job.finish(output.write(job.folder()), fit.outcome().status());
  }
}
