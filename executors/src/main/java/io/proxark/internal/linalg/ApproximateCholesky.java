package io.proxark.internal.linalg;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * An approximate factor of a graph's Laplacian plus a diagonal (Gao, Kyng and Spielman).
 * Eliminating a vertex joins its neighbours by a random tree, which is their clique on average, so
 * nothing fills in. The diagonal is an edge to one more vertex, the ground, whose value is 0.
 */
public final class ApproximateCholesky {
  private final int size;

  /** By position in the order of elimination, the vertex. */
  private final int[] order;

  private final double[] pivots;
  private final int[] starts;
  private int[] neighbours = new int[16];
  private double[] shares = new double[16];

  /** While it factors: each edge hangs in a list at its earlier end. */
  private static final class Edges {
    final int[] first;
    final int[] next;
    final int[] ends;
    final double[] weights;

    Edges(int vertices, int count) {
      first = new int[vertices];
      Arrays.fill(first, -1);
      next = new int[count];
      ends = new int[count];
      weights = new double[count];
    }

    void put(int edge, int a, int b, double weight) {
      next[edge] = first[Math.min(a, b)];
      first[Math.min(a, b)] = edge;
      ends[edge] = Math.max(a, b);
      weights[edge] = weight;
    }
  }

  /**
   * Vertices go by their first degree, and the seed is fixed, so that a run can be repeated.
   *
   * @param links the entries on one side of the diagonal; a negative one is an edge
   * @param diagonal at least the weight of each vertex's edges, but for rounding
   * @param shifts added to it, and above 0
   */
  public ApproximateCholesky(SparseMatrix links, double[] diagonal, double[] shifts) {
    size = diagonal.length;
    SplittableRandom random = new SplittableRandom(0);
    int[] degrees = new int[size];
    double[] excess = diagonal.clone();
    links.forEach(
        (i, j, value) -> {
          degrees[i]++;
          degrees[j]++;
          excess[i] += Math.min(0, value);
          excess[j] += Math.min(0, value);
        });
    int[] shuffled = Vectors.shuffled(size, random);
    order =
        IntStream.range(0, size)
            .mapToLong(k -> (long) degrees[shuffled[k]] << Integer.SIZE | k)
            .sorted()
            .mapToInt(both -> shuffled[(int) both])
            .toArray();
    int[] places = new int[size];
    IntStream.range(0, size).forEach(k -> places[order[k]] = k);
    Edges edges = new Edges(size, Math.toIntExact(links.size() + size));
    int[] used = {size};
    IntStream.range(0, size)
        .forEach(v -> edges.put(v, places[v], size, Math.max(0, excess[v]) + shifts[v]));
    links.forEach(
        (i, j, value) -> {
          if (value < 0) {
            edges.put(used[0]++, places[i], places[j], -value);
          }
        });
    pivots = new double[size];
    starts = new int[size + 1];
    eliminate(edges, random);
  }

  private void eliminate(Edges edges, SplittableRandom random) {
    int[] edgeTo = new int[size + 1];
    Arrays.fill(edgeTo, -1);
    long[] sorted = new long[size + 1];
    double[] sums = new double[size + 2];
    for (int v = 0; v < size; v++) {
      int count = 0;
      for (int e = edges.first[v]; e >= 0; e = edges.next[e]) {
        if (edgeTo[edges.ends[e]] < 0) {
          edgeTo[edges.ends[e]] = e;
          sorted[count++] = e;
        } else {
          edges.weights[edgeTo[edges.ends[e]]] += edges.weights[e];
        }
      }
      for (int k = 0; k < count; k++) {
        sorted[k] |=
            (long) Float.floatToIntBits((float) edges.weights[(int) sorted[k]]) << Integer.SIZE;
      }
      Arrays.sort(sorted, 0, count);
      int at = starts[v];
      starts[v + 1] = at + count;
      if (at + count > shares.length) {
        shares = Arrays.copyOf(shares, 2 * (at + count));
        neighbours = Arrays.copyOf(neighbours, shares.length);
      }
      for (int k = 0; k < count; k++) {
        sums[k + 1] = sums[k] + edges.weights[(int) sorted[k]];
      }
      pivots[v] = sums[count];
      for (int k = 0; k < count; k++) {
        neighbours[at + k] = edges.ends[(int) sorted[k]];
        shares[at + k] = edges.weights[(int) sorted[k]] / pivots[v];
        edgeTo[neighbours[at + k]] = -1;
      }
      // Each neighbour is joined to a heavier one, which is drawn by its weight.
      for (int k = 0; k + 1 < count; k++) {
        double rest = pivots[v] - sums[k + 1];
        int found =
            Arrays.binarySearch(sums, k + 1, count, sums[k + 1] + random.nextDouble() * rest);
        int other = found >= 0 ? found : -found - 2;
        edges.put(
            (int) sorted[k], neighbours[at + k], neighbours[at + other], shares[at + k] * rest);
      }
    }
  }

  /** About A⁻¹b. */
  public double[] solve(double[] b) {
    double[] x = Arrays.copyOf(Vectors.select(b, order), size + 1);
    for (int v = 0; v < size; v++) {
      for (int k = starts[v]; k < starts[v + 1]; k++) {
        x[neighbours[k]] += shares[k] * x[v];
      }
    }
    x[size] = 0;
    double[] solution = new double[size];
    for (int v = size - 1; v >= 0; v--) {
      double sum = Vectors.ratio(x[v], pivots[v]);
      for (int k = starts[v]; k < starts[v + 1]; k++) {
        sum += shares[k] * x[neighbours[k]];
      }
      x[v] = sum;
      solution[order[v]] = sum;
    }
    return solution;
  }
}
