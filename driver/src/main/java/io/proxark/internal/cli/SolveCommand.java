package io.proxark.internal.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.apps.files.Views;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.problem.ProblemFile;
import io.proxark.internal.solve.BlockSolution;
import io.proxark.internal.solve.SolvedBlocks;
import io.proxark.internal.text.Json;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code proxark solve}. */
@Command(
    name = "solve",
    description = "Solves a block problem that is stated in JSON.",
    footer = {"%nExample:", "  proxark solve datasets/problems/portfolio.json --out out"})
final class SolveCommand extends BaseCommand {
  @Parameters(paramLabel = "FILE", description = "The problem; see docs/problems.md.")
  String file = "";

  @Option(names = "--average", description = "Also write the ergodic average of the predictors.")
  boolean average;

  @Mixin final MethodOptions method = new MethodOptions();

  @Override
  int run(Job job) {
    Options options = method.toOptions().withAverage(average);
    SolvedBlocks.checkMethod(options);
    ProblemFile problem = new ProblemFile(job.storage(), file);
    long bytes = problem.bytes();
    Platform platform = job.host().platform(bytes);
    Loop loop = job.loop(options, method);
    try (Engine<UserBlock> engine = problem.load(platform, job.host().blocks(bytes, platform))) {
      SolvedBlocks solved = SolvedBlocks.of(engine, problem.coupling(), problem.multiplier(), loop);
      Outcome<BlockSolution> outcome = solved.outcome();
      List<double[]> x = outcome.solution().collect(engine);
      ObjectNode solution = toJson(x, outcome.solution());
      solved
          .average()
          .ifPresent(mean -> solution.set("average", toJson(mean.collect(engine), mean)));
      BlockSolution ray = outcome.solution().ray();
      if (ray != null) {
        solution.set(
            "ray",
            toJson(ray.collect(engine), ray)
                .retain(outcome.status() == Status.UNBOUNDED ? "x" : "multiplier"));
      }
      job.folder().json("solution.json", solution);
      return job.finish(
          job.report(outcome, solved.method(), platform.name()),
          outcome,
          Views.blocks(x.size(), x, outcome.solution().multiplier()));
    }
  }

  private static ObjectNode toJson(List<double[]> blocks, BlockSolution solution) {
    ObjectNode json = Json.object();
    ArrayNode x = json.putArray("x");
    blocks.forEach(block -> x.add(Json.of(block)));
    return json.set("multiplier", Json.of(solution.multiplier()));
  }
}
