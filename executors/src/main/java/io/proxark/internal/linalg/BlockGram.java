package io.proxark.internal.linalg;

import java.util.Arrays;

/**
 * Adds rows of {@link Hybrid} tiles to a Gram matrix by blocks: the numbers with each other as
 * dense rows, their sums by level, and the pairs of levels.
 */
public final class BlockGram {
  private final Gram whole;

  /** Of the numbers, and then of any column of ones. */
  private final int[] positions;

  private final Gram numbers;
  private final double[] row;

  public BlockGram(Gram whole, int[] positions) {
    this.whole = whole;
    this.positions = positions;
    this.numbers = new Gram(positions.length);
    this.row = Vectors.filled(positions.length, 1);
  }

  public boolean isAt(int[] others) {
    return Arrays.equals(positions, others);
  }

  /** Adds weight·a aᵀ, where a has the picked numbers of a row, and so many other entries. */
  public void add(
      double weight, Strip tile, int i, int[] picks, int[] levels, double[] values, int count) {
    for (int c = 0, start = tile.start(i); c < picks.length; c++) {
      row[c] = tile.values()[start + picks[c]];
    }
    numbers.add(weight, tile.values(), tile.start(i), picks);
    whole.addEntries(weight, levels, values, count);
    for (int k = 0; k < count; k++) {
      whole.addAcross(weight * values[k], levels[k], positions, row);
    }
  }

  /** Hands the block of the numbers over. Nothing may be added afterwards. */
  public void finish() {
    whole.addBlock(positions, numbers.matrix());
  }
}
