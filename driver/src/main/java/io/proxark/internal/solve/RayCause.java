package io.proxark.internal.solve;

import io.proxark.control.Status;
import io.proxark.internal.interior.Alone;
import io.proxark.internal.interior.Found;
import io.proxark.internal.interior.Member;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.solve.PackProblem.Packed;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Finds what a ray is due to. A ray mixes all blocks, so each suspect is tried on its own. It
 * overwrites the blocks' registers.
 *
 * @param status infeasible or unbounded; the iteration limit if the ray could not be confirmed
 */
record RayCause(Status status, String reason) {
  /** A block's own constraints can be met once they are off by less than this. */
  private static final double FEASIBLE = 1e-8;

  /** A limit is named if it must give by this share of its typical size. */
  private static final double BROKEN = 1e-7;

  private static final int MOST_NAMES = 10;

  private record Suspect(double weight, String name) implements Serializable {
    Suspect or(Suspect other) {
      return other.weight > weight ? other : this;
    }
  }

  static RayCause of(
      PackProblem<?> problem, Outcome<Found> ended, Supplier<PackRun> withoutCosts, Loop loop) {
    Status ray = ended.status();
    Coupling.Between limits = problem.limits();
    Found.Reader reader = ended.solution().reader();
    Rounds<Packed> packs = problem.view((packed, memory) -> packed);
    Suspect falling =
        packs.run(
            Round.<Packed, Suspect>of(
                    "follow the ray",
                    (packed, memory) -> falling(packed, reader, memory),
                    Suspect::or)
                .with(Round.Access.READ));
    Suspect empty =
        packs.run(
            Round.<Packed, Suspect>of(
                "try each block alone", (packed, memory) -> empty(packed), Suspect::or));
    if (empty.weight > 0) {
      return new RayCause(Status.INFEASIBLE, "no point meets the own constraints of " + empty.name);
    }
    PackRun elastic = withoutCosts.get();
    Outcome<Found> outcome = loop.aside(elastic, FEASIBLE);
    if (limits == null && outcome.status() == Status.INFEASIBLE) {
      return new RayCause(
          Status.INFEASIBLE,
          "each row has solutions of its own, but there is none that all agree on");
    }
    double[] breaches = limits == null ? new double[0] : elastic.breaches(outcome.solution());
    int[] broken = Vectors.where(breaches.length, j -> breaches[j] > BROKEN);
    if (broken.length > 0 && (ray == Status.INFEASIBLE || outcome.status() == Status.OPTIMAL)) {
      return new RayCause(
          Status.INFEASIBLE,
          "the shared limits cannot all be met. The least change breaks those at the indices "
              + Arrays.toString(Arrays.copyOf(broken, Math.min(broken.length, MOST_NAMES)))
              + (broken.length > MOST_NAMES
                  ? " and " + (broken.length - MOST_NAMES) + " more"
                  : ""));
    }
    return ray == Status.UNBOUNDED && outcome.status() == Status.OPTIMAL
        ? new RayCause(ray, "the objective improves without end, most of all in " + falling.name)
        : new RayCause(
            Status.ITERATION_LIMIT,
            "the steps found no solution, and no proof that there is none. The constraints may"
                + " leave no room at all, or the numbers may differ too much in size");
  }

  private static Suspect falling(Packed block, Found.Reader reader, Memory memory) {
    double[] falls =
        Vectors.of(
            block.pack().members().size(), i -> Math.max(0, reader.fall(block.pack(), memory, i)));
    int[] worst = Vectors.largest(falls, 1);
    return worst.length == 0
        ? new Suspect(0, "")
        : new Suspect(falls[worst[0]], block.name(worst[0]));
  }

  private static Suspect empty(Packed block) {
    List<Member> members = block.pack().members();
    return IntStream.range(0, members.size())
        .filter(
            i ->
                new Alone(members.get(i).withoutCosts(false))
                    .until(standing -> standing.primal() <= FEASIBLE)
                    .infeasible())
        .mapToObj(i -> new Suspect(1, block.name(i)))
        .findFirst()
        .orElse(new Suspect(0, ""));
  }
}
