package io.proxark.internal.keys;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.text.Texts;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/** Finds the levels whose rows all share a label, such as a cluster or a level of another key. */
public final class Nesting {
  static final long NO_ROWS = Long.MAX_VALUE;
  static final long MIXED = Long.MIN_VALUE;

  private Nesting() {}

  private static long common(long a, long b) {
    return a == NO_ROWS ? b : b == NO_ROWS || a == b ? a : MIXED;
  }

  /** By held column, the label that its rows of positive weight have in common. */
  static long[] ofHeld(Examples block, Layout layout, IntToLongFunction label) {
    SparseMatrix held = requireNonNull(block.sides().held());
    long[] labels = new long[layout.columns()];
    Arrays.fill(labels, NO_ROWS);
    for (int row = 0; row < block.count(); row++) {
      for (int k = held.starts()[row]; block.weight(row) > 0 && k < held.starts()[row + 1]; k++) {
        int column = held.indices()[k] - layout.first();
        labels[column] =
            labels[column] == MIXED ? MIXED : common(labels[column], label.applyAsLong(row));
      }
    }
    return labels;
  }

  /** Of blocks, for each of some kinds of label. */
  static List<long[]> merge(List<long[]> earlier, List<long[]> later) {
    for (int k = 0; k < earlier.size(); k++) {
      long[] own = earlier.get(k);
      long[] other = later.get(k);
      Arrays.setAll(own, j -> common(own[j], other[j]));
    }
    return earlier;
  }

  /** Whether no held level of a key has rows with different labels. */
  static boolean isNested(long[] labels, Layout layout, int key) {
    return Arrays.stream(
            labels,
            layout.firstColumn(key) - layout.first(),
            layout.firstColumn(key + 1) - layout.first())
        .noneMatch(label -> label == MIXED);
  }

  /** The keys that are nested in one of so many keys of clusters, in one round. */
  public static int[] inClusters(Rounds<Examples> rows, Layout layout, int clusters) {
    List<long[]> found =
        rows.run(
            new Round<Examples, List<long[]>>(
                "find nested keys",
                Round.Access.NONE,
                (long) clusters * layout.columns(),
                (block, memory) ->
                    IntStream.range(0, clusters)
                        .mapToObj(k -> inClusters(block, layout, k))
                        .toList(),
                Nesting::merge));
    return Vectors.where(
        layout.keys(),
        key ->
            found.stream()
                .anyMatch(
                    labels ->
                        isNested(labels, layout, key)
                            && (key != layout.own() || labels[layout.columns()] != MIXED)));
  }

  /** With one more entry, which says whether an own level is mixed. */
  private static long[] inClusters(Examples block, Layout layout, int which) {
    KeyColumn clusters =
        block.count() == 0
            ? KeyColumn.of(Texts.NONE, new int[0])
            : block.sides().clusters().get(which);
    long[] hashes =
        IntStream.range(0, clusters.levels().count()).mapToLong(clusters.levels()::hash).toArray();
    long[] labels =
        Arrays.copyOf(
            ofHeld(block, layout, row -> hashes[clusters.codes()[row]]), layout.columns() + 1);
    int[] own = block.sides().keys().get(0).codes();
    for (int row = 0, before = -1; row < own.length; row++) {
      if (block.weight(row) > 0 && own[row] >= 0) {
        if (before >= 0
            && own[before] == own[row]
            && clusters.codes()[before] != clusters.codes()[row]) {
          labels[labels.length - 1] = MIXED;
        }
        before = row;
      }
    }
    return labels;
  }
}
