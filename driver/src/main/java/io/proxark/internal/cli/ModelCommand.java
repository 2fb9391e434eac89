package io.proxark.internal.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.apps.Model;
import io.proxark.internal.apps.ModelRun;
import io.proxark.internal.check.Checks;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.io.table.MatrixFile;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Svd;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.report.View;
import io.proxark.spi.InvalidInputException;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;

/** A command that states one of the applications, solves it, and writes the answer. */
abstract class ModelCommand extends BaseCommand {
  @Mixin final MethodOptions method = new MethodOptions();

  Options options() {
    return method.toOptions();
  }

  /** Writes the solution, and adds to the summary and to result.json. */
  interface Writing<T> {
    void write(ModelRun.Solved<T> solved, T solution, ObjectNode result);
  }

  <T> int solve(Job job, Model<T> model, Function<T, View> view, Writing<T> writing) {
    return solve(job, model, job.loop(options(), method), view, writing);
  }

  <T> int solve(Job job, Model<T> model, Loop loop, Function<T, View> view, Writing<T> writing) {
    Platform platform = job.host().platform(model.bytes());
    int blocks = run.blocks().orElse(ModelRun.blocksFor(model, platform));
    ModelRun.Solved<T> solved = ModelRun.solve(model, platform, blocks, loop);
    Status status = solved.outcome().status();
    ObjectNode result = job.report(solved.outcome(), solved.method(), platform.name());
    if (status != Status.DIVERGED) {
      writing.write(solved, solved.outcome().solution(), result);
    }
    return job.finish(result, solved.outcome(), view.apply(solved.outcome().solution()));
  }

  static MatrixFile matrix(Job job, String location, FormatOptions format, boolean allowsMissing) {
    MatrixFile file = MatrixFile.read(job.storage(), location, format.toOptions(), allowsMissing);
    job.console().detected(location, file.findings());
    return file;
  }

  /** Builds a model; a complaint about its data gets the name of the file. */
  static <M> M from(String location, Supplier<M> maker) {
    try {
      return maker.get();
    } catch (InvalidInputException e) {
      throw Checks.invalid("{}: {}", location, e.getMessage());
    }
  }

  static OptionalDouble positive(String option, @Nullable Double value) {
    return value == null
        ? OptionalDouble.empty()
        : OptionalDouble.of(Checks.positive(option, value));
  }

  /** The number of singular values that stand out from the error of a solve. */
  static int rank(DenseMatrix matrix) {
    Svd svd = Svd.of(matrix);
    return svd.countAbove(1e-5 * svd.values()[0]);
  }
}
