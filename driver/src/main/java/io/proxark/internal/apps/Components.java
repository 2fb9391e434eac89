package io.proxark.internal.apps;

import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** The connected components of a graph. */
final class Components {
  private Components() {}

  /** Largest first, each ascending. Two vertices are joined where the entry is not zero. */
  static List<int[]> of(int vertices, DenseMatrix.Entries edges) {
    List<int[]> components = new ArrayList<>();
    // The vertices that were reached come first, in the order of a search by breadth.
    int[] order = Columns.all(vertices).indices().clone();
    for (int first = 0, reached = 0; first < vertices; first = reached) {
      reached++;
      for (int head = first; head < reached; head++) {
        for (int k = reached; k < vertices; k++) {
          int j = order[k];
          if (edges.at(order[head], j) != 0) {
            order[k] = order[reached];
            order[reached++] = j;
          }
        }
      }
      components.add(Arrays.stream(order, first, reached).sorted().toArray());
    }
    components.sort(
        Comparator.<int[]>comparingInt(own -> -own.length).thenComparingInt(own -> own[0]));
    return components;
  }
}
