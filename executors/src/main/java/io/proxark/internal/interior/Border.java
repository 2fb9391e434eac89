package io.proxark.internal.interior;

import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The shared unknowns: multipliers of Σ A_i x_i, or else variables on which the blocks agree.
 *
 * @param sizes for each, the typical sum of the sizes of the terms in its row
 * @param worths for each, the worth of the blocks that touch it
 * @param limits for each, the size of its smaller finite limit; 0 for none
 */
public record Border(boolean agrees, double[] sizes, double[] worths, double[] limits)
    implements Serializable {
  /** Of members that share nothing. */
  static final Border NONE = new Border(false, new double[1], new double[1], new double[1]);

  /** It takes one round. */
  public static Border of(Rounds<Pack> packs, double[] limits, boolean agrees) {
    int size = limits.length;
    double[] sums =
        packs.run(
            Round.<Pack>sum(
                "survey the blocks",
                Round.Access.NONE,
                2L * size,
                (pack, memory) -> {
                  double[] both = new double[2 * size];
                  pack.members().forEach(member -> survey(member, both));
                  return both;
                }));
    return new Border(
        agrees, Arrays.copyOf(sums, size), Arrays.copyOfRange(sums, size, 2 * size), limits);
  }

  private static void survey(Member member, double[] both) {
    Sparsity layout = member.layout();
    double[] own = new double[layout.shared()];
    for (int k = layout.own(), first = layout.border(); k < member.entries().length; k++) {
      own[layout.rowOf()[k] - first] += Math.abs(member.entries()[k]);
    }
    for (int k = 0; k < own.length; k++) {
      both[member.at()[k]] += own[k] * member.root();
      both[both.length / 2 + member.at()[k]] += own[k] > 0 ? member.root() * member.root() : 0;
    }
  }

  public int size() {
    return sizes.length;
  }

  /** The typical size of a shared unknown. */
  double unit(int j) {
    return sizes[j] > 0 ? worths[j] / sizes[j] : 0;
  }
}
