package io.proxark.internal.rows;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.round.Memory;
import java.io.Serializable;

/** Each row's part of the gradient of the summed loss, in some of the stored columns. */
public interface Scores extends Serializable {
  /** Sees a row's score, as entries at ascending positions. */
  @FunctionalInterface
  interface Visitor {
    void visit(int row, int[] positions, double[] values, int count);
  }

  /** The length of a score. */
  int order();

  /** Whether a score has all its entries, however sparse the row is. */
  boolean isDense();

  /** In any order. A row whose weight is 0 is left out. */
  void forEach(Examples block, Memory memory, Visitor visitor);

  /** Σ s sᵀ over the block's rows. */
  default double[] squares(Examples block, Memory memory) {
    Gram sum = new Gram(order());
    forEach(block, memory, (row, positions, values, count) -> sum.add(1, positions, values, count));
    return sum.matrix().values();
  }
}
