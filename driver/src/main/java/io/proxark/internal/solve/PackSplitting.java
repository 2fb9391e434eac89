package io.proxark.internal.solve;

import static java.util.Objects.requireNonNull;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.interior.Border;
import io.proxark.internal.interior.Errors;
import io.proxark.internal.interior.Found;
import io.proxark.internal.interior.PackBlock;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Iteration;
import io.proxark.internal.loop.Restated;
import io.proxark.internal.loop.SplittingRun;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.method.Step;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.round.Operand;
import io.proxark.internal.splitting.Part;
import io.proxark.internal.splitting.Vec;
import java.nio.DoubleBuffer;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A parallel method on packs of programs, with the certificate of their interior steps. */
final class PackSplitting implements PackRun, Restated<Found> {
  /** A member's own error counts this many times, since a mean over all would hide it. */
  private static final double OWN_MARGIN = 30;

  /** Linear programs take some hundreds. Each step solves every member, so few can afford more. */
  private static final int MOST_STEPS = 10_000;

  private final PackProblem<?> problem;
  private final Border border;
  private final PackFormulation formulation;
  private final SplittingRun<Found> run;
  private Errors errors = new Errors(0);
  private @Nullable Found latest;

  /** It takes a round. */
  PackSplitting(PackProblem<?> problem, MethodKind kind, Options options) {
    this.problem = problem;
    border = problem.border();
    formulation = new PackFormulation(problem, kind, options, this::assess);
    run = new SplittingRun<>(formulation, Tuning.ANDERSON, options);
  }

  private Supplier<Candidate<Found>> assess(Part part, Step step, double[] raw) {
    Coupling.Between limits = problem.limits();
    double[] y =
        limits == null ? raw : Vectors.times(-1, limits.admissible(Vectors.times(-1, raw)));
    Operand x = step.answers().get(0).x().operand();
    Vec answers = part.ask(new PackBlock.Standing(x, y), 3L * y.length);
    return () -> {
      DoubleBuffer sums = DoubleBuffer.wrap(answers.value(0));
      errors = new Errors(y.length);
      errors.read(sums);
      if (limits != null) {
        errors.addLimits(border, limits.lower(), limits.upper(), y);
      }
      Errors.Standing standing = errors.standing(border, y, 1);
      PackBlock.Faults faults = PackBlock.Faults.read(sums);
      Certificate shared = PackRun.certificate(standing, standing, problem.sign());
      Certificate certificate =
          new Certificate(
              shared.objective(),
              shared.gap(),
              shared.primalResidual(),
              Math.max(shared.dualResidual(), OWN_MARGIN * faults.error()),
              shared.verdict());
      Status own =
          faults.infeasible() ? Status.INFEASIBLE : faults.unbounded() ? Status.UNBOUNDED : null;
      formulation.observe(standing.error());
      latest = new Found(standing, y, new Found.Reader(x, 1));
      return new Candidate<>(latest, own == null ? certificate : certificate.withVerdict(own));
    };
  }

  @Override
  public Candidate<Found> advance(int count) {
    return run.advance(count);
  }

  @Override
  public Iteration<?> inner() {
    return run;
  }

  @Override
  public void save(Map<String, double[]> state, BlockFiles files) {
    formulation.save(requireNonNull(latest), state, files);
  }

  @Override
  public int defaultLimit() {
    return MOST_STEPS;
  }

  @Override
  public boolean stalled() {
    return false;
  }

  @Override
  public double[] breaches(Found found) {
    return errors.breaches(border);
  }
}
