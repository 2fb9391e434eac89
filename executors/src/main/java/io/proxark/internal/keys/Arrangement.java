package io.proxark.internal.keys;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.data.Sides;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Shared;
import io.proxark.internal.text.Texts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Brings the rows of each level of the largest key together on one block. The rows of a level that
 * would crowd a block are dealt to all of them, and the driver holds that level.
 *
 * @param held by key, the levels that the driver holds
 */
public record Arrangement(Layout layout, Shared<List<Texts>> held, int blocks)
    implements Serializable {
  public List<@Nullable Examples> cut(Examples block) {
    KeyColumn key = block.sides().keys().get(layout.own());
    int[] crowded = held.value().get(layout.own()).find(key.levels());
    int[] owners =
        IntStream.range(0, crowded.length)
            .map(level -> crowded[level] < 0 ? key.levels().owner(level, blocks) : -1)
            .toArray();
    List<@Nullable Examples> pieces = new ArrayList<>();
    for (int[] rows :
        Vectors.group(
            block.count(),
            blocks,
            i -> owners[key.codes()[i]] < 0 ? i % blocks : owners[key.codes()[i]])) {
      pieces.add(rows.length == 0 ? null : block.select(rows));
    }
    return pieces;
  }

  public Examples assemble(List<Examples> pieces) {
    if (pieces.isEmpty()) {
      KeyColumn none =
          new KeyColumn(
              Texts.NONE, new int[0], DenseMatrix.zeros(0, layout.terms()[layout.own()] - 1));
      return Examples.concat(pieces)
          .withSides(
              Sides.NONE.arranged(none, new SparseMatrix.Builder().build(0, layout.width() - 1)));
    }
    Examples all = Examples.concat(pieces);
    Examples sorted = all.select(order(all.sides().keys().get(layout.own())));
    List<KeyColumn> keys = sorted.sides().keys();
    int[][] places =
        IntStream.range(0, layout.keys())
            .mapToObj(k -> held.value().get(k).find(keys.get(k).levels()))
            .toArray(int[][]::new);
    KeyColumn key = keys.get(layout.own());
    int[] owned = Vectors.where(key.levels().count(), level -> places[layout.own()][level] < 0);
    int[] codes = Arrays.stream(key.codes()).map(code -> code < owned.length ? code : -1).toArray();
    KeyColumn own = new KeyColumn(key.levels().select(owned), codes, key.slopes());
    return sorted.withSides(sorted.sides().arranged(own, columns(keys, places)));
  }

  /** The rows by level, with those of held levels last. */
  private int[] order(KeyColumn key) {
    int[] crowded = held.value().get(layout.own()).find(key.levels());
    int[] ranks =
        Arrays.stream(key.codes()).map(code -> crowded[code] < 0 ? code : crowded.length).toArray();
    int[] next = new int[crowded.length + 2];
    Arrays.stream(ranks).forEach(rank -> next[rank + 1]++);
    Arrays.parallelPrefix(next, Integer::sum);
    int[] order = new int[ranks.length];
    for (int i = 0; i < ranks.length; i++) {
      order[next[ranks[i]]++] = i;
    }
    return order;
  }

  private SparseMatrix columns(List<KeyColumn> keys, int[][] places) {
    int rows = keys.get(0).codes().length;
    int[] firsts = IntStream.range(0, keys.size()).map(layout::firstColumn).toArray();
    int[] starts = new int[rows + 1];
    IntStream.Builder indices = IntStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    for (int i = 0; i < rows; i++) {
      starts[i + 1] = starts[i];
      for (int k = 0; k < firsts.length; k++) {
        KeyColumn key = keys.get(k);
        int level = places[k][key.codes()[i]];
        for (int t = 0; level >= 0 && t < key.terms(); t++, starts[i + 1]++) {
          indices.add(firsts[k] + level * key.terms() + t);
          values.add(key.value(i, t));
        }
      }
    }
    return new SparseMatrix(
        rows, layout.width() - 1, starts, indices.build().toArray(), values.build().toArray());
  }
}
