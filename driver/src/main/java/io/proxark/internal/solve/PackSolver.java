package io.proxark.internal.solve;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.interior.Found;
import io.proxark.internal.interior.Sparsity;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.method.MethodKind;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Chooses the method for packs of programs, runs it, and tells why there is no optimum. */
public final class PackSolver {
  private static final List<MethodKind> PARALLEL =
      List.of(MethodKind.PARALLEL_PPA, MethodKind.GR_PPA);

  /** Null for interior steps. */
  private final @Nullable MethodKind kind;

  private final Options options;

  /** For programs that share so many constraints or variables. */
  public PackSolver(int shared, Options options) {
    this.options = options;
    boolean factorable = shared <= InteriorRun.MOST_SHARED;
    boolean untuned = BlockSolver.isLeftOpen(options.withMethod("auto"));
    String name =
        options
            .method()
            .orElse(factorable && untuned ? InteriorRun.NAME : MethodKind.PARALLEL_PPA.toString());
    kind =
        PARALLEL.stream().filter(known -> known.toString().equals(name)).findFirst().orElse(null);
    require(
        kind != null || name.equals(InteriorRun.NAME),
        "a block for each row is solved by {}, parallel-ppa or gr-ppa, but not by '{}'",
        InteriorRun.NAME,
        name);
    require(kind != null || untuned, "{} has no parameters, no plain form and no average", name);
    require(
        kind != null || factorable,
        "{} factors a matrix of order {}, and its limit is {}; use parallel-ppa",
        name,
        shared,
        InteriorRun.MOST_SHARED);
    require(!options.average(), "a block for each row has no ergodic average");
  }

  public String method() {
    return kind == null ? InteriorRun.NAME : kind.toString();
  }

  /** For one thread: the layouts that the method needs of its members. */
  public static Sparsity.Cache layouts(String method) {
    return method.equals(InteriorRun.NAME) ? new Sparsity.Cache() : Sparsity.Cache.damped();
  }

  /** The solution is empty where there is no optimum. A warning then names the cause. */
  public Outcome<Optional<Found>> solve(PackProblem<?> problem, Loop loop) {
    PackRun run = run(problem, false);
    Outcome<Found> outcome = loop.run(run);
    if (outcome.status() != Status.INFEASIBLE && outcome.status() != Status.UNBOUNDED) {
      if (run.stalled()) {
        loop.options()
            .warnings()
            .accept("rounding allows no further step, so the tolerance was not met");
      }
      return outcome.with(Optional.of(outcome.solution()));
    }
    RayCause cause = RayCause.of(problem, outcome, () -> run(problem.withoutCosts(), true), loop);
    loop.options().warnings().accept(cause.reason());
    Certificate none = new Certificate(Double.NaN, Double.NaN, Double.NaN, Double.NaN);
    return new Outcome<>(
        cause.status(),
        Optional.empty(),
        loop.progress(outcome.last().iteration(), none),
        outcome.history());
  }

  private PackRun run(PackProblem<?> problem, boolean elastic) {
    return kind == null
        ? new InteriorRun(problem, elastic)
        : new PackSplitting(problem, kind, options);
  }
}
