package io.proxark.internal.interior;

import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import java.util.ArrayList;
import java.util.List;

/**
 * The limits on Σ A_i x_i as more members, one for each, which hold that sum and stay on the
 * driver.
 */
public record Hub(Pack pack, Memory memory) {
  /** As a block, it has a number that no other has. */
  public static final int NUMBER = -1;

  /** If elastic, a limit may be broken at a price, and the second variable says by how much. */
  public static Hub of(Border border, double[] lower, double[] upper, boolean elastic) {
    Sparsity.Cache layouts = new Sparsity.Cache();
    double meanWorth = Vectors.sum(border.worths()) / border.size();
    List<Member> members = new ArrayList<>();
    for (int j = 0; j < lower.length; j++) {
      Units.Hint hint = Units.Hint.NONE;
      if (border.sizes()[j] > 0) {
        hint = new Units.Hint(border.sizes()[j], border.unit(j));
      } else if (meanWorth > 0) {
        hint = new Units.Hint(1, meanWorth);
      }
      ProgramBuilder builder = new ProgramBuilder();
      int[] x = builder.variables(elastic ? 2 : 1);
      if (elastic) {
        builder.cost(1, hint.price() > 0 ? hint.price() : 1, 0);
        builder.row(0, Double.POSITIVE_INFINITY, new int[] {1}, 1);
        builder.row(Double.NEGATIVE_INFINITY, upper[j], x, 1, -1);
        builder.row(lower[j], Double.POSITIVE_INFINITY, x, 1, 1);
      } else {
        builder.row(lower[j], upper[j], x, 1);
      }
      ConeProgram program = builder.build();
      SparseMatrix minus = SparseMatrix.of(1, x.length, new int[1], new int[1], new double[] {-1});
      Sparsity layout = layouts.of(program, minus, false).orElseThrow();
      members.add(Member.of(layout, program, minus, new int[] {j}, hint));
    }
    return new Hub(Pack.of(members), new Memory(NUMBER));
  }

  /** The rounds of those packs and of this one. */
  public Rounds<Pack> beside(Rounds<Pack> packs) {
    return new Rounds<>() {
      @Override
      public <R> R run(Round<? super Pack, R> round) {
        return round.merge().apply(packs.run(round), round.task().run(pack, memory));
      }
    };
  }
}
