package io.proxark.internal.solve;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.interior.Border;
import io.proxark.internal.interior.Pack;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Programs in packs, and what they share.
 *
 * @param open makes a pack of a block of the engine
 * @param limits null if the programs agree on so many shared variables
 * @param guess an earlier solution's {@link Found#shared}, to start from
 * @param sign of the objective as it is reported
 */
public record PackProblem<B>(
    Engine<B> engine,
    Round.Task<B, Packed> open,
    int shared,
    Coupling.@Nullable Between limits,
    double @Nullable [] guess,
    double sign) {
  /** A pack that can tell the user of its members. */
  public interface Packed extends Serializable {
    Pack pack();

    String name(int member);
  }

  <C> Rounds<C> view(Round.Task<Packed, C> wrap) {
    return engine.view(new Engine.Wrapped<>(open, wrap));
  }

  Rounds<Pack> packs() {
    return view((packed, memory) -> packed.pack());
  }

  /** Has each pack write these vectors of its own, in one round. */
  void save(BlockFiles files, Round.Task<Pack, Map<String, double[]>> vectors) {
    packs()
        .run(
            Round.<Pack>command(
                "write a checkpoint",
                Round.Access.READ,
                (pack, memory) -> files.write(memory.block(), vectors.run(pack, memory))));
  }

  /** It takes a round. */
  Border border() {
    double[] sizes =
        limits == null
            ? new double[shared]
            : Vectors.of(
                shared, j -> Math.min(Math.abs(limits.lower()[j]), Math.abs(limits.upper()[j])));
    return Border.of(
        packs(), Vectors.map(sizes, size -> Double.isFinite(size) ? size : 0), limits == null);
  }

  /** Only its constraints. */
  PackProblem<B> withoutCosts() {
    return new PackProblem<>(
        engine, new Engine.Wrapped<>(open, Costless::of), shared, limits, null, 1);
  }

  private record Costless(Pack pack, Packed original) implements Packed {
    static Packed of(Packed original, Memory memory) {
      return memory.spare(
          "constraints",
          "",
          () ->
              new Costless(
                  Pack.of(
                      original.pack().members().stream()
                          .map(member -> member.withoutCosts(true))
                          .toList()),
                  original));
    }

    @Override
    public String name(int member) {
      return original.name(member);
    }
  }
}
