package io.proxark.internal.keys;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.BlockDiagonal;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The groups of held levels within which their Hessian is inverted. What lies between two groups is
 * left out.
 *
 * @param places by held column, its place in the order of the groups; null if that is its own
 * @param sizes the columns of each group; null for a group to each level
 */
public record Nests(int @Nullable [] places, int @Nullable [] sizes) implements Serializable {
  public static final Nests APART = new Nests(null, null);

  /** A larger group has so many children that their parent hardly depends on any one. */
  private static final int LARGEST = 256;

  /** The entries that all groups may have, which travel with a round. */
  private static final double MOST_ENTRIES = 8e6;

  public static Nests whole(Layout layout) {
    return new Nests(null, new int[] {layout.columns()});
  }

  boolean isWhole() {
    return sizes != null && sizes.length == 1;
  }

  /**
   * Each level with those that are nested in it, such as a school with its classes. It takes a
   * round if there may be any.
   */
  public static Nests find(Rounds<Examples> rows, Layout layout, int outputs) {
    int[] keys =
        IntStream.range(0, layout.keys())
            .filter(key -> key != layout.own())
            .boxed()
            .sorted(Comparator.comparingInt(key -> -layout.held()[key]))
            .mapToInt(Integer::intValue)
            .toArray();
    if (keys.length < 2) {
      return APART;
    }
    List<long[]> parents =
        rows.run(
            new Round<Examples, List<long[]>>(
                "find nested keys",
                Round.Access.NONE,
                (long) keys.length * layout.columns(),
                (block, memory) ->
                    Arrays.stream(keys)
                        .skip(1)
                        .mapToObj(
                            key ->
                                Nesting.ofHeld(
                                    block, layout, row -> column(block, layout, row, key)))
                        .toList(),
                Nesting::merge));
    int[] roots = new int[layout.columns()];
    int[] counts = new int[roots.length];
    for (int key = 0, column = 0; key < layout.keys(); key++) {
      for (int k = 0; k < layout.held()[key] * layout.terms()[key]; k++, column++) {
        roots[column] = column - k % layout.terms()[key];
        counts[roots[column]]++;
      }
    }
    double largest = Math.min(LARGEST, MOST_ENTRIES / roots.length / outputs) / outputs;
    for (int p = 1; p < keys.length; p++) {
      for (int child : Arrays.copyOf(keys, p)) {
        long[] labels = parents.get(p - 1);
        boolean nested = Nesting.isNested(labels, layout, child);
        for (int j = layout.firstColumn(child) - layout.first();
            nested && j < layout.firstColumn(child + 1) - layout.first();
            j++) {
          int a = root(roots, j);
          int b = labels[j] == Nesting.NO_ROWS ? a : root(roots, (int) labels[j]);
          if (a != b && counts[a] + counts[b] <= largest) {
            roots[a] = b;
            counts[b] += counts[a];
          }
        }
      }
    }
    int[][] groups = Vectors.group(roots.length, roots.length, j -> root(roots, j));
    int[] order = Arrays.stream(groups).flatMapToInt(Arrays::stream).toArray();
    int[] places = new int[order.length];
    IntStream.range(0, order.length).forEach(k -> places[order[k]] = k);
    return new Nests(
        places,
        Arrays.stream(groups).mapToInt(group -> group.length).filter(size -> size > 0).toArray());
  }

  private static int root(int[] roots, int column) {
    int root = column;
    while (roots[root] != root) {
      root = roots[root];
    }
    return root;
  }

  /** The first held column of a row's level of a key, all of whose levels are held. */
  private static int column(Examples block, Layout layout, int row, int key) {
    SparseMatrix held = requireNonNull(block.sides().held());
    int k = held.starts()[row];
    while (layout.keyOf(held.indices()[k]) != key) {
      k++;
    }
    return held.indices()[k] - layout.first();
  }

  /** A matrix of zeros on the slots, in their order here. */
  BlockDiagonal zeros(Layout layout, int outputs) {
    IntStream columns =
        sizes != null
            ? Arrays.stream(sizes)
            : IntStream.range(0, layout.keys())
                .flatMap(
                    key ->
                        IntStream.range(0, layout.held()[key]).map(level -> layout.terms()[key]));
    return BlockDiagonal.zeros(columns.map(count -> count * outputs).toArray());
  }

  /** Where a slot of the layout lies here. */
  int place(int slot, int outputs) {
    return places == null ? slot : places[slot / outputs] * outputs + slot % outputs;
  }

  /** The columns of held levels, each at its place. */
  SparseMatrix ordered(SparseMatrix held, Layout layout) {
    int[] own = places;
    if (own == null) {
      return held;
    }
    int[] rows = new int[held.values().length];
    IntStream.range(0, held.rows())
        .forEach(row -> Arrays.fill(rows, held.starts()[row], held.starts()[row + 1], row));
    int[] columns =
        Arrays.stream(held.indices()).map(j -> layout.first() + own[j - layout.first()]).toArray();
    return SparseMatrix.of(held.rows(), held.columns(), rows, columns, held.values());
  }
}
