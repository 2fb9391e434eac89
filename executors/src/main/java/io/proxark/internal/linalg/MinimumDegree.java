package io.proxark.internal.linalg;

import java.util.Arrays;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * An order of elimination with little fill. It keeps the quotient graph, in which an eliminated
 * node stands for the clique of its neighbours, and bounds degrees as Amestoy, Davis and Duff do.
 */
final class MinimumDegree {
  /** A node with this many times √n neighbours goes last, as its updates would cost the most. */
  private static final double DENSE = 10;

  private final int[][] adjacent;
  private final int[][] cliquesOf;

  /** By eliminated node; empty once a later clique has absorbed it. */
  private final int[][] cliques;

  private final boolean[] dense;
  private final int[] degrees;
  private final int[] marks;
  private final int[] counted;
  private final int[] outside;
  private final int[] gathered;
  private int stamp;

  private MinimumDegree(int[][] graph) {
    int n = graph.length;
    adjacent = graph.clone();
    cliquesOf = new int[n][0];
    cliques = new int[n][0];
    degrees = Arrays.stream(graph).mapToInt(others -> others.length).toArray();
    dense = new boolean[n];
    for (int i = 0; i < n; i++) {
      dense[i] = degrees[i] > DENSE * Math.sqrt(n);
    }
    marks = new int[n];
    counted = new int[n];
    outside = new int[n];
    gathered = new int[n];
  }

  /**
   * The nodes in order; none if a factor would take more than that many products.
   *
   * @param graph each node's distinct neighbours
   * @param eliminated the nodes from this one on stay last, in their own order
   */
  static Optional<int[]> order(int[][] graph, int eliminated, double mostWork) {
    MinimumDegree state = new MinimumDegree(graph);
    PriorityQueue<Long> queue = new PriorityQueue<>();
    IntConsumer offer =
        i -> {
          if (i < eliminated && !state.dense[i]) {
            queue.add((long) state.degrees[i] << 32 | i);
          }
        };
    IntStream.range(0, eliminated).forEach(offer);
    int[] last = Vectors.where(graph.length, i -> i >= eliminated || state.dense[i]);
    IntStream.Builder order = IntStream.builder();
    double work = Math.pow(last.length, 3) / 6;
    while (!queue.isEmpty() && work <= mostWork) {
      long key = queue.remove();
      int next = (int) key;
      if (state.degrees[next] == key >> 32) {
        int[] clique = state.eliminate(next);
        Arrays.stream(clique).forEach(offer);
        order.add(next);
        work += clique.length * (clique.length + 1.0) / 2;
      }
    }
    Arrays.stream(last).forEach(order);
    return work <= mostWork ? Optional.of(order.build().toArray()) : Optional.empty();
  }

  private int[] eliminate(int pivot) {
    marks[pivot] = ++stamp;
    degrees[pivot] = -1;
    int count = gather(adjacent[pivot], 0);
    for (int absorbed : cliquesOf[pivot]) {
      count = gather(cliques[absorbed], count);
      cliques[absorbed] = new int[0];
    }
    int[] clique = Arrays.copyOf(gathered, count);
    for (int i : clique) {
      for (int other : cliquesOf[i]) {
        outside[other] = (counted[other] == stamp ? outside[other] : cliques[other].length) - 1;
        counted[other] = stamp;
      }
    }
    for (int i : clique) {
      if (!dense[i]) {
        update(i, pivot, count - 1);
      }
    }
    cliques[pivot] = clique;
    return clique;
  }

  private int gather(int[] nodes, int from) {
    int count = from;
    for (int i : nodes) {
      if (marks[i] != stamp) {
        marks[i] = stamp;
        gathered[count++] = i;
      }
    }
    return count;
  }

  /** The node loses the edges and the cliques that the pivot's clique covers. */
  private void update(int node, int pivot, int inClique) {
    int count = 0;
    for (int i : adjacent[node]) {
      if (marks[i] != stamp) {
        gathered[count++] = i;
      }
    }
    adjacent[node] = Arrays.copyOf(gathered, count);
    long degree = (long) inClique + count;
    count = 0;
    for (int other : cliquesOf[node]) {
      if (outside[other] > 0) {
        degree += outside[other];
        gathered[count++] = other;
      }
    }
    gathered[count++] = pivot;
    cliquesOf[node] = Arrays.copyOf(gathered, count);
    degrees[node] = (int) Math.min(degree, degrees.length);
  }
}
