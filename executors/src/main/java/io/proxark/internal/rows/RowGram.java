package io.proxark.internal.rows;

import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Overlaps;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The inner products between some {@link CentredRows}, which are formed only if that pays. */
final class RowGram implements Overlaps {
  /** The multiply-adds of a matrix product that take as long as one entry of a sweep. */
  private static final double FLOPS_PER_ENTRY = 80;

  /** The entries of a formed matrix that a sweep passes in the same time. */
  private static final double FORMED_PER_ENTRY = 8;

  /** The last matrix that was formed. It serves every part that it holds. */
  private static final class Formed {
    private int[] chosen = {};
    private float[][] entries = {};
  }

  private final CentredRows rows;
  private final int[] chosen;
  private final double[] diagonal;

  /** The most numbers that a formed matrix may have. */
  private final double room;

  private final Formed formed;
  private RowMoves.@Nullable Rows packed;

  static RowGram of(SparseMatrix rows, Standardization units, double[] w, double room) {
    return new RowGram(
        CentredRows.of(rows, units, w), Columns.all(rows.rows()).indices(), room, new Formed());
  }

  private RowGram(CentredRows rows, int[] chosen, double room, Formed formed) {
    this.rows = rows;
    this.chosen = chosen;
    this.diagonal = Vectors.select(rows.squares(), chosen);
    this.room = room;
    this.formed = formed;
  }

  @Override
  public double[] diagonal() {
    return diagonal;
  }

  @Override
  public double[] apply(double[] u) {
    return rows.products(chosen, u);
  }

  @Override
  public Overlaps restrict(int[] terms) {
    return new RowGram(rows, Arrays.stream(terms).map(i -> chosen[i]).toArray(), room, formed);
  }

  @Override
  public Moves moves(double sweeps) {
    double square = Math.pow(rows.unit(), 2);
    int[] at = Arrays.stream(chosen).map(row -> Arrays.binarySearch(formed.chosen, row)).toArray();
    if (Arrays.stream(at).allMatch(place -> place >= 0)) {
      float[][] known = formed.entries;
      return new FormedMoves(
          at.length == known.length
              ? known
              : FormedMoves.floats(at.length, (i, k) -> known[at[i]][at[k]]),
          square);
    }
    double entries = Math.pow(chosen.length, 2);
    double stored = rows.x().starts(chosen)[chosen.length];
    double saved = sweeps * (stored - entries / FORMED_PER_ENTRY);
    if (entries <= room && saved > entries * rows.x().columns() / FLOPS_PER_ENTRY) {
      formed.chosen = chosen;
      formed.entries = rows.gram(chosen);
      return new FormedMoves(formed.entries, square);
    }
    packed = packed == null ? RowMoves.Rows.of(rows, chosen) : packed;
    return new RowMoves(packed);
  }
}
