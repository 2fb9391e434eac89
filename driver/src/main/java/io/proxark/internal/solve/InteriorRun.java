package io.proxark.internal.solve;

import static java.util.Objects.requireNonNull;

import io.proxark.control.Status;
import io.proxark.internal.interior.Alone;
import io.proxark.internal.interior.Border;
import io.proxark.internal.interior.Errors;
import io.proxark.internal.interior.Found;
import io.proxark.internal.interior.Hub;
import io.proxark.internal.interior.Interior;
import io.proxark.internal.interior.Pack;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Rounds;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Interior steps on packs of programs, as the loop drives them. */
public final class InteriorRun implements PackRun {
  /** The name of the method. */
  public static final String NAME = "interior-ppa";

  /** Each task answers with a triangle of this order, 100 MB, and the driver factors their sum. */
  static final int MOST_SHARED = 5000;

  /** What a checkpoint of this method has. */
  static final String SCALARS = "interior scalars";

  private static final String POINT = "interior point";

  private final PackProblem<?> problem;
  private final Border border;
  private final @Nullable Hub hub;
  private final Rounds<Pack> packs;
  private double @Nullable [] guess;
  private @Nullable Interior interior;
  private boolean stalled;

  /** It takes a round. If elastic, the limits may be broken at a price. */
  InteriorRun(PackProblem<?> problem, boolean elastic) {
    Coupling.Between limits = problem.limits();
    this.problem = problem;
    border = problem.border();
    hub = limits == null ? null : Hub.of(border, limits.lower(), limits.upper(), elastic);
    packs = hub == null ? problem.packs() : hub.beside(problem.packs());
    guess = problem.guess();
  }

  @Override
  public Candidate<Found> advance(int steps) {
    if (interior == null) {
      interior = new Interior(packs, border, guess);
    }
    Interior run = interior;
    Errors.Standing present = run.present().standing();
    for (int k = 0; k < steps && !stalled && !present.isRay(); k++) {
      stalled = !run.step();
      present = run.present().standing();
    }
    if (stalled && guess != null) {
      guess = null;
      restart();
      return advance(steps);
    }
    Certificate certificate = PackRun.certificate(run.best().standing(), present, problem.sign());
    return new Candidate<>(
        present.isRay() ? run.present() : run.best(),
        stalled && !present.isRay()
            ? certificate.withVerdict(Status.ITERATION_LIMIT)
            : certificate);
  }

  @Override
  public boolean stalled() {
    return stalled;
  }

  @Override
  public double[] breaches(Found found) {
    Hub own = requireNonNull(hub);
    return Vectors.of(
        border.size(),
        j ->
            found.reader().x(own.pack(), own.memory(), j)[1]
                / (border.sizes()[j] > 0 ? border.sizes()[j] : 1));
  }

  @Override
  public boolean solutionsLast() {
    return false;
  }

  @Override
  public int defaultLimit() {
    return Alone.MOST_STEPS;
  }

  @Override
  public void restart() {
    problem.engine().reset();
    interior = null;
    stalled = false;
  }

  @Override
  public void save(Map<String, double[]> state, BlockFiles files) {
    state.put(SCALARS, requireNonNull(interior).scalars());
    state.put(POINT, hub == null ? Program.NOTHING : Interior.point(hub.memory()));
    problem.save(files, (pack, memory) -> Map.of(POINT, Interior.point(memory)));
  }

  @Override
  public void resume(Map<String, double[]> state, BlockFiles files) {
    double[] ofHub = requireNonNull(state.get(POINT));
    interior =
        new Interior(
            packs,
            border,
            requireNonNull(state.get(SCALARS)),
            (pack, memory) ->
                memory.block() == Hub.NUMBER
                    ? ofHub
                    : requireNonNull(files.read(memory.block()).get(POINT)));
  }
}
