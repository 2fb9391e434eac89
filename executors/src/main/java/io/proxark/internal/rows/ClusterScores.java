package io.proxark.internal.rows;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TileBuilder;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Scores, each with its cluster. They stay as sparse as the rows are. */
public record ClusterScores(KeyColumn clusters, Matrix scores) implements Serializable {
  /** The sums of a block's scores, for the clusters that fall to one of so many passes. */
  public static ClusterScores of(
      Scores scores, Examples block, KeyColumn clusters, Memory memory, int pass, int passes) {
    boolean[] due = new boolean[clusters.levels().count()];
    for (int level = 0; level < due.length; level++) {
      due[level] = Math.floorMod(clusters.levels().hash(level), passes) == pass;
    }
    if (scores.isDense()) {
      return ofDense(
          scores, block, clusters, memory, Vectors.where(due.length, level -> due[level]));
    }
    TileBuilder tiles = new TileBuilder();
    IntStream.Builder rows = IntStream.builder();
    scores.forEach(
        block,
        memory,
        (row, positions, values, count) -> {
          if (due[clusters.codes()[row]]) {
            tiles.addSparse(positions, values, count);
            rows.add(row);
          }
        });
    return new ClusterScores(clusters.select(rows.build().toArray()), tiles.build(scores.order()))
        .summed();
  }

  /** They are added up in place. A cluster with no row of any weight is left out. */
  private static ClusterScores ofDense(
      Scores scores, Examples block, KeyColumn clusters, Memory memory, int[] due) {
    int[] places = new Columns(due).positions();
    DenseMatrix sums = DenseMatrix.zeros(due.length, scores.order());
    boolean[] seen = new boolean[due.length];
    scores.forEach(
        block,
        memory,
        (row, positions, values, count) -> {
          int level = clusters.codes()[row];
          int place = level < places.length ? places[level] : -1;
          if (place >= 0) {
            seen[place] = true;
            for (int k = 0; k < count; k++) {
              sums.add(place, positions[k], values[k]);
            }
          }
        });
    int[] kept = Vectors.where(due.length, place -> seen[place]);
    return new ClusterScores(
        KeyColumn.of(
            clusters.levels().select(due).select(kept), Columns.all(kept.length).indices()),
        sums.selectRows(kept));
  }

  /** With one row for each cluster. */
  private ClusterScores summed() {
    int order = scores.columns();
    int count = clusters.levels().count();
    Matrix.RowReader reader = scores.reader(Columns.all(order));
    int[] positions = new int[order];
    double[] values = new double[order];
    double[] sum = new double[order];
    BitSet touched = new BitSet(order);
    TileBuilder tiles = new TileBuilder();
    for (int[] rows : Vectors.group(scores.rows(), count, row -> clusters.codes()[row])) {
      for (int row : rows) {
        for (int k = reader.read(row, positions, values) - 1; k >= 0; k--) {
          sum[positions[k]] += values[k];
          touched.set(positions[k]);
        }
      }
      int entries = 0;
      for (int j = touched.nextSetBit(0); j >= 0; j = touched.nextSetBit(j + 1)) {
        positions[entries] = j;
        values[entries++] = sum[j];
        sum[j] = 0;
      }
      touched.clear();
      tiles.addSparse(positions, values, entries);
    }
    return new ClusterScores(
        KeyColumn.of(clusters.levels(), Columns.all(count).indices()), tiles.build(order));
  }

  /**
   * For each of so many blocks, the sums of the clusters that it owns; null where there are none.
   */
  public List<@Nullable ClusterScores> cut(int blocks) {
    List<@Nullable ClusterScores> pieces = new ArrayList<>();
    for (int[] owned :
        Vectors.group(scores.rows(), blocks, level -> clusters.levels().owner(level, blocks))) {
      pieces.add(
          owned.length == 0
              ? null
              : new ClusterScores(clusters.select(owned), TiledMatrix.selectRows(scores, owned)));
    }
    return pieces;
  }

  /** Σ s sᵀ over the sums s of the pieces' clusters, and then their number. */
  public static double[] squares(List<ClusterScores> pieces, int order) {
    if (pieces.isEmpty()) {
      return new double[order * order + 1];
    }
    Matrix sums =
        new ClusterScores(
                KeyColumn.concat(pieces.stream().map(ClusterScores::clusters).toList()),
                new TiledMatrix(
                    pieces.stream()
                        .flatMap(piece -> TiledMatrix.tilesOf(piece.scores).stream())
                        .toList(),
                    order))
            .summed()
            .scores;
    return Vectors.concat(Gram.ofColumns(sums).values(), new double[] {sums.rows()});
  }
}
