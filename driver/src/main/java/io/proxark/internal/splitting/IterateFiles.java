package io.proxark.internal.splitting;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Program;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Moves iterates to and from a checkpoint. Vectors that live on blocks never pass through the
 * driver.
 */
public record IterateFiles(Splitting problem, Map<String, double[]> state, BlockFiles files) {
  /** In place of a vector on blocks, the driver keeps this mark, with whether it has a sum. */
  private static final String ON_BLOCKS = " on blocks";

  private record Stored(String name, int from, int to, Operand value) implements Serializable {}

  /** The space of each vector of an iterate, in the order of {@link Iterate#vectors}. */
  private List<Space> spaces() {
    List<Space> spaces = problem.each(i -> problem.part(i).space());
    spaces.addAll(List.copyOf(spaces));
    spaces.add(problem.space());
    return spaces;
  }

  public void write(List<Iterate> iterates) {
    List<Space> spaces = spaces();
    List<Stored> remote = new ArrayList<>();
    for (int k = 0; k < iterates.size() * spaces.size(); k++) {
      Space space = spaces.get(k % spaces.size());
      Vec vector = iterates.get(k / spaces.size()).vectors().get(k % spaces.size());
      if (!vector.isOnDriver()) {
        state.put(k + ON_BLOCKS, new double[] {vector.sumOver(1) == null ? 0 : 1});
        remote.add(new Stored(Integer.toString(k), space.from(), space.to(), vector.operand()));
      } else if (!vector.isZero()) {
        state.put(Integer.toString(k), vector.value(0));
      }
    }
    BlockFiles target = files;
    problem
        .workspace()
        .read(
            "write a checkpoint",
            (block, memory) -> {
              Map<String, double[]> own = new HashMap<>();
              remote.stream()
                  .filter(stored -> memory.block() >= stored.from() && memory.block() < stored.to())
                  .forEach(stored -> own.put(stored.name(), stored.value().evaluate(memory, 0)));
              target.write(memory.block(), own);
              return Program.NOTHING;
            });
  }

  public List<Iterate> read(int count) {
    List<Space> spaces = spaces();
    List<Vec> vectors =
        IntStream.range(0, count * spaces.size())
            .mapToObj(k -> read(Integer.toString(k), spaces.get(k % spaces.size())))
            .toList();
    problem.workspace().flush();
    int parts = problem.parts().size();
    return IntStream.range(0, count)
        .mapToObj(k -> vectors.subList(k * spaces.size(), (k + 1) * spaces.size()))
        .map(
            own ->
                new Iterate(
                    own.subList(0, parts), own.subList(parts, 2 * parts), own.get(2 * parts)))
        .toList();
  }

  private Vec read(String name, Space space) {
    double[] mark = state.get(name + ON_BLOCKS);
    if (mark == null) {
      return state.containsKey(name) ? Vec.of(state.get(name)) : Vec.ZERO;
    }
    long register = problem.workspace().allocate(1);
    boolean summed = mark[0] > 0;
    BlockFiles source = files;
    Vec sum =
        space.submit(
            (block, memory) -> {
              memory.put(register, requireNonNull(source.read(memory.block()).get(name)));
              return summed ? block.total(memory.get(register)) : Program.NOTHING;
            },
            problem.constraints());
    return Vec.register(register, summed ? sum : null);
  }
}
