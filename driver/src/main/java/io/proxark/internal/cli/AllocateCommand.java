package io.proxark.internal.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.allocation.Choices;
import io.proxark.internal.apps.AllocationModel;
import io.proxark.internal.apps.ModelRun;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.round.Round;
import io.proxark.internal.text.Texts;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code proxark allocate}. */
@Command(
    name = "allocate",
    description = "Shares items of limited capacity among users, for the greatest total value.",
    footer = {
      "%nExample:",
      "  proxark allocate --values datasets/examples/offers.csv --capacities"
          + " datasets/examples/stock.csv --out out"
    })
final class AllocateCommand extends ModelCommand {
  @Option(
      names = "--values",
      required = true,
      paramLabel = "FILE",
      description =
          "A table of user, item and value; and of cost, if a whole share does not take 1 of the"
              + " capacity.")
  String values = "";

  @Option(
      names = "--capacities",
      required = true,
      paramLabel = "FILE",
      description =
          "A table of item and capacity; and of minimum, the least that an item must give out.")
  String capacities = "";

  @Option(
      names = "--users",
      paramLabel = "FILE",
      description =
          "A table of user and limit: the most that a user's shares add up to. For other users that"
              + " is 1.")
  @Nullable String users;

  @Option(
      names = "--start",
      paramLabel = "DIR",
      description = "The output of an earlier run, whose prices this one begins at.")
  @Nullable String start;

  @Mixin final FormatOptions format = new FormatOptions();

  @Override
  int run(Job job) {
    Loop loop = job.loop(options(), method);
    Table table = format.open(job, values);
    try (AllocationModel model =
        AllocationModel.read(
            new AllocationModel.Input(
                table,
                format.open(job, capacities),
                users == null ? null : format.open(job, users),
                start == null ? null : new FormatOptions().open(job, start + "/prices.csv")),
            run.blocks(),
            job.console()::warn)) {
      ModelRun.Solved<AllocationModel.Solution> solved = model.solve(loop);
      AllocationModel.Solution solution = solved.outcome().solution();
      job.console().summary("allocation", "%s", model.describe());
      job.console().summary("value", "%.10g", 0 - solved.outcome().last().objective());
      ObjectNode result = job.report(solved.outcome(), solved.method(), table.platform().name());
      writeShares(job, model, solution.shares());
      job.folder()
          .table(
              "prices.csv",
              List.of("item", "price", "used", "capacity"),
              model.items()::get,
              solution.prices(),
              solution.used(),
              model.capacities());
      return job.finish(result, solved.outcome(), model.view(solution));
    }
  }

  private static void writeShares(
      Job job, AllocationModel model, Round.Task<UserBlock, double[]> shares) {
    CsvParts parts = CsvParts.in(job, "shares");
    Texts items = model.items();
    model
        .blocks()
        .run(
            Round.<UserBlock>command(
                "write the shares",
                Round.Access.READ,
                (block, memory) ->
                    parts.write(
                        memory.block(),
                        List.of("user", "item", "share"),
                        csv -> {
                          Iterator<Choices.Share> own =
                              Choices.of(block).list(shares.run(block, memory)).iterator();
                          while (own.hasNext()) {
                            Choices.Share next = own.next();
                            csv.text(next.user())
                                .text(items.get(next.item()))
                                .numbers(next.share())
                                .endRow();
                          }
                        })));
    parts.check(model.blocks().blocks());
  }
}
