package io.proxark.internal.survival;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * What a run of rows hands to its neighbour: a sum over the rows of the stratum at that end.
 *
 * @param first the stratum at the run's other end
 * @param last the stratum of the sum
 * @param sum empty if the run has no rows
 */
record Edge(long first, long last, Scaled sum) implements Serializable {
  static final Edge NONE = new Edge(0, 0, Scaled.NONE);

  /** For each run, the sum over the runs before it of its first stratum; empty if there is none. */
  static List<Scaled> carries(List<Edge> edges) {
    List<Scaled> carries = new ArrayList<>();
    Edge open = NONE;
    for (Edge edge : edges) {
      boolean continues = !edge.sum.isEmpty() && !open.sum.isEmpty() && open.last == edge.first;
      carries.add(continues ? open.sum : Scaled.NONE);
      if (!edge.sum.isEmpty()) {
        open =
            continues && edge.first == edge.last
                ? new Edge(edge.first, edge.last, open.sum.plus(edge.sum))
                : edge;
      }
    }
    return carries;
  }

  /** The same from the last run back. */
  static List<Scaled> carriesBack(List<Edge> edges) {
    List<Edge> reversed = new ArrayList<>(edges);
    Collections.reverse(reversed);
    List<Scaled> carries = carries(reversed);
    Collections.reverse(carries);
    return carries;
  }
}
