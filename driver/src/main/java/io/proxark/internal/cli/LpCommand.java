package io.proxark.internal.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.control.Status;
import io.proxark.internal.apps.LinearProgram;
import io.proxark.internal.apps.LpModel;
import io.proxark.internal.apps.ModelRun;
import io.proxark.internal.apps.files.MpsReader;
import io.proxark.internal.apps.files.Views;
import io.proxark.internal.linalg.Vectors;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code proxark lp}. */
@Command(
    name = "lp",
    description = "Solves a linear program.",
    footer = {"%nExample:", "  proxark lp datasets/examples/transport.mps --out out"})
final class LpCommand extends ModelCommand {
  @Parameters(paramLabel = "FILE", description = "Free or fixed MPS.")
  String file = "";

  @Override
  int run(Job job) {
    LinearProgram program = MpsReader.read(job.storage(), file);
    job.console().detected(file, program.findings());
    LpModel model = new LpModel(program);
    model.contradiction().ifPresent(job.console()::note);
    return solve(
        job,
        model,
        solution -> Views.linearProgram(program, solution),
        (solved, solution, result) -> write(job, program, solved, result));
  }

  private static void write(
      Job job, LinearProgram program, ModelRun.Solved<LpModel.Solution> solved, ObjectNode result) {
    Status status = solved.outcome().status();
    if (status == Status.INFEASIBLE || status == Status.UNBOUNDED) {
      List<String> names = status == Status.INFEASIBLE ? program.rowNames() : program.columnNames();
      if (solved.ray().length > 0) {
        double[] ray = Vectors.times(1 / Vectors.maxAbs(solved.ray()), solved.ray());
        job.folder()
            .table(
                "ray.csv",
                List.of(status == Status.INFEASIBLE ? "row" : "column", "value"),
                names::get,
                ray);
        job.console().summary("proof", "ray.csv");
      }
      return;
    }
    LpModel.Solution solution = solved.outcome().solution();
    job.folder()
        .table(
            "primal.csv",
            List.of("column", "value", "reducedCost"),
            program.columnNames()::get,
            solution.x(),
            solution.reducedCosts());
    job.folder()
        .table(
            "dual.csv",
            List.of("row", "value", "activity"),
            program.rowNames()::get,
            solution.duals(),
            solution.activities());
    result.put("worstViolation", solution.worstViolation());
    if (solution.worstViolation() > 0) {
      job.console()
          .summary(
              "violation",
              "at most %.1e, in the row %s",
              solution.worstViolation(),
              program.rowNames().get(solution.worstRow()));
    }
  }
}
