package io.proxark.internal.apps;

import io.proxark.internal.linalg.DenseMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;

/** The connected components of a graph. */
final class Components {
  private Components() {}

  /** Largest first, each ascending. Two vertices are joined where the entry is not zero. */
  static List<int[]> of(int vertices, DenseMatrix.Entries edges) {
    List<int[]> components = new ArrayList<>();
    BitSet seen = new BitSet();
    int[] queue = new int[vertices];
    for (int root = 0; root < vertices; root = seen.nextClearBit(root)) {
      int size = 0;
      queue[size++] = root;
      seen.set(root);
      for (int head = 0; head < size; head++) {
        for (int j = seen.nextClearBit(0); j < vertices; j = seen.nextClearBit(j + 1)) {
          if (edges.at(queue[head], j) != 0) {
            seen.set(j);
            queue[size++] = j;
          }
        }
      }
      components.add(Arrays.stream(queue, 0, size).sorted().toArray());
    }
    components.sort(Comparator.comparingInt(component -> -component.length));
    return components;
  }
}
