package io.proxark.internal.data;

import io.proxark.internal.linalg.Hybrid;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Pattern;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Strip;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Hashes of a block's rows, which depend on nothing but their contents. */
public final class RowHashes {
  private static final long GOLDEN = 0x9e3779b97f4a7c15L;

  private RowHashes() {}

  /** Of the rows in their order. Dense tiles are hashed whole, which is quicker. */
  public static long fingerprint(Examples block) {
    long hash = 0;
    for (Matrix tile : TiledMatrix.tilesOf(block.features())) {
      hash = tile instanceof Strip dense ? mix(hash) + of(dense) : hash;
    }
    for (long row : of(block, tile -> !(tile instanceof Strip))) {
      hash = mix(hash) + row;
    }
    return hash;
  }

  /** In four parts, whose reads and products overlap. */
  private static long of(Strip tile) {
    double[] values = tile.values();
    int part = (int) tile.size() / 4;
    long first = 0;
    long second = 0;
    long third = 0;
    long fourth = 0;
    for (int k = tile.from(), end = k + part; k < end; k++) {
      first = fold(first, values[k]);
      second = fold(second, values[k + part]);
      third = fold(third, values[k + 2 * part]);
      fourth = fold(fourth, values[k + 3 * part]);
    }
    for (int k = 4 * part; k < tile.size(); k++) {
      fourth = fold(fourth, values[tile.from() + k]);
    }
    return mix(mix(mix(first) + second) + third) + fourth;
  }

  private static long fold(long hash, double value) {
    return Long.rotateLeft(hash + Double.doubleToRawLongBits(value), 29) * GOLDEN;
  }

  /**
   * Hashes of a run of rows, which do not depend on how it is cut into blocks.
   *
   * @param ordered Σ h_i·GOLDEN^(rows after i), and {@code power} is GOLDEN^rows
   */
  public record Digest(long unordered, long ordered, long power) implements Serializable {
    public static Digest of(Examples block) {
      Digest all = new Digest(0, 0, 1);
      for (long row : RowHashes.of(block)) {
        all = all.then(new Digest(row, row, GOLDEN));
      }
      return all;
    }

    public Digest then(Digest later) {
      return new Digest(
          unordered + later.unordered, ordered * later.power + later.ordered, power * later.power);
    }
  }

  public static long[] of(Examples block) {
    return of(block, tile -> true);
  }

  private static long[] of(Examples block, Predicate<Matrix> counted) {
    long[] hashes = new long[block.count()];
    int first = 0;
    for (Matrix tile : TiledMatrix.tilesOf(block.features())) {
      if (counted.test(tile)) {
        add(tile, hashes, first);
      }
      first += tile.rows();
    }
    for (Sides.Side side : Sides.Side.values()) {
      double[] values = block.sides().get(side);
      if (values != null) {
        Arrays.setAll(hashes, i -> mix(hashes[i]) + bits(values[i]));
      }
    }
    for (KeyColumn key : block.sides().levelled().toList()) {
      Arrays.setAll(
          hashes,
          i -> mix(hashes[i]) + (key.codes()[i] < 0 ? 0 : key.levels().hash(key.codes()[i])));
      add(key.slopes(), hashes, 0);
    }
    Arrays.setAll(
        hashes,
        i ->
            mix(
                mix(hashes[i])
                    + entry(0, block.labels()[i])
                    + entry(1, block.weight(i))
                    + entry(2, block.offset(i))));
    return hashes;
  }

  private static void add(Matrix tile, long[] hashes, int first) {
    if (Pattern.spelledOut(tile) instanceof SparseMatrix sparse) {
      for (int i = 0; i < sparse.rows(); i++) {
        long sum = 0;
        for (int k = sparse.starts()[i], end = sparse.starts()[i + 1]; k < end; k++) {
          sum += entry(sparse.indices()[k], sparse.values()[k]);
        }
        hashes[first + i] += sum;
      }
      return;
    }
    Strip dense = Strip.of(tile);
    if (dense != null) {
      add(dense, IntStream.range(0, dense.columns()), hashes, first);
    } else if (tile instanceof Hybrid both) {
      add(both.numbers(), Arrays.stream(both.places()), hashes, first);
      add(both.rest(), hashes, first);
    } else {
      tile.forEach((i, j, value) -> hashes[first + i] += entry(j, value));
    }
  }

  private static void add(Strip dense, IntStream places, long[] hashes, int first) {
    double[] values = dense.values();
    long[] factors = places.mapToLong(RowHashes::factor).toArray();
    for (int i = 0; i < dense.rows(); i++) {
      long sum = 0;
      for (int j = 0, at = dense.start(i); j < factors.length; j++) {
        sum += bits(values[at + j]) * factors[j];
      }
      hashes[first + i] += sum;
    }
  }

  private static long entry(int column, double value) {
    return bits(value) * factor(column);
  }

  /**
   * 0 for a zero, so that dense and sparse rows agree. The rotation brings the sign and the
   * exponent to the low bits.
   */
  private static long bits(double value) {
    return Long.rotateLeft(Double.doubleToRawLongBits(value + 0.0), 12);
  }

  private static long factor(int column) {
    return GOLDEN * (2L * column + 1) ^ (long) column << 33;
  }

  private static long mix(long hash) {
    long mixed = (hash ^ (hash >>> 32)) * GOLDEN;
    return mixed ^ (mixed >>> 29);
  }

  /** For each of so many blocks, the rows whose hash falls to it. The first piece has the gaps. */
  public static List<@Nullable Examples> deal(Examples block, int blocks) {
    long[] hashes = of(block);
    List<@Nullable Examples> pieces = new ArrayList<>();
    for (int[] rows :
        Vectors.group(hashes.length, blocks, i -> (int) Math.floorMod(hashes[i], (long) blocks))) {
      pieces.add(
          pieces.isEmpty()
              ? block.select(rows).withGaps(block.gaps())
              : rows.length == 0 ? null : block.select(rows));
    }
    return pieces;
  }

  /** The pieces' rows in the order of their hashes. */
  public static Examples sort(List<Examples> pieces) {
    List<Examples> filled = pieces.stream().filter(piece -> piece.count() > 0).toList();
    Examples all = Examples.concat(filled.isEmpty() ? pieces : filled);
    long[] hashes = of(all);
    int[] order =
        IntStream.range(0, hashes.length)
            .boxed()
            .sorted(Comparator.comparingLong(i -> hashes[i]))
            .mapToInt(Integer::intValue)
            .toArray();
    return all.select(order)
        .withGaps(pieces.stream().map(Examples::gaps).reduce(Gaps.NONE, Gaps::merge));
  }
}
