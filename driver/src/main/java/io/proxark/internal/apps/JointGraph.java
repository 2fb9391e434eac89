package io.proxark.internal.apps;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.report.Figure;
import io.proxark.internal.report.View;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * S and L for each level of a key, in the user's units.
 *
 * @param lowRank empty without latent variables
 */
public record JointGraph(
    String key,
    List<String> levels,
    List<String> variables,
    List<DenseMatrix> sparse,
    List<DenseMatrix> lowRank) {
  private static final int MOST_NAMED = 15;

  /** A row of a table whose first cells are texts. */
  public record Line(List<String> texts, double[] numbers) {}

  /** Two variables, of which the first comes first. */
  private record Pair(int i, int j) {}

  private Stream<Pair> pairs() {
    return IntStream.range(0, variables.size())
        .boxed()
        .flatMap(i -> IntStream.range(i + 1, variables.size()).mapToObj(j -> new Pair(i, j)));
  }

  private double partial(int level, Pair pair) {
    DenseMatrix s = sparse.get(level);
    return 0 - s.get(pair.i, pair.j) / Math.sqrt(s.get(pair.i, pair.i) * s.get(pair.j, pair.j));
  }

  private boolean has(int level, Pair pair) {
    return sparse.get(level).get(pair.i, pair.j) != 0;
  }

  private int levelsWith(Pair pair) {
    return Vectors.where(levels.size(), k -> has(k, pair)).length;
  }

  public List<String> edgeHeader() {
    return List.of(key, "from", "to", "precision", "partialCorrelation");
  }

  public List<String> rowHeader() {
    return Stream.concat(Stream.of(key, "variable"), variables.stream()).toList();
  }

  public Stream<Line> edges() {
    return IntStream.range(0, levels.size())
        .boxed()
        .flatMap(
            k ->
                pairs()
                    .filter(pair -> has(k, pair))
                    .map(
                        pair ->
                            new Line(
                                List.of(
                                    levels.get(k), variables.get(pair.i), variables.get(pair.j)),
                                new double[] {
                                  sparse.get(k).get(pair.i, pair.j), partial(k, pair)
                                })));
  }

  /** The level, a variable, and its row of S or of L. */
  public Stream<Line> rows(List<DenseMatrix> matrices) {
    return IntStream.range(0, matrices.size())
        .boxed()
        .flatMap(
            k ->
                IntStream.range(0, variables.size())
                    .mapToObj(
                        i ->
                            new Line(
                                List.of(levels.get(k), variables.get(i)), matrices.get(k).row(i))));
  }

  /** The pairs that are an edge at every level. */
  public long common() {
    return pairs().filter(pair -> levelsWith(pair) == levels.size()).count();
  }

  public View view() {
    int n = variables.size();
    List<Pair> edges = pairs().filter(pair -> levelsWith(pair) > 0).toList();
    List<List<String>> common =
        new ArrayList<>(List.of(List.of("Edge", "Mean partial correlation")));
    edges.stream()
        .filter(pair -> levelsWith(pair) == levels.size())
        .sorted(Comparator.comparingDouble(pair -> -Math.abs(mean(pair))))
        .limit(MOST_NAMED)
        .forEach(pair -> common.add(List.of(name(pair), View.rounded(mean(pair)))));
    List<List<String>> changes =
        new ArrayList<>(List.of(List.of("Edge", "From", "To", "Before", "After")));
    edges.stream()
        .filter(pair -> levels.size() > 1)
        .map(this::largestChange)
        .filter(change -> change.size > 0)
        .sorted(Comparator.comparingDouble(change -> -change.size))
        .limit(MOST_NAMED)
        .forEach(
            change ->
                changes.add(
                    List.of(
                        name(change.pair),
                        levels.get(change.to - 1),
                        levels.get(change.to),
                        View.rounded(partial(change.to - 1, change.pair)),
                        View.rounded(partial(change.to, change.pair)))));
    return View.of(
        "Gaussian graphs on "
            + View.count(n, "variable")
            + ", for "
            + View.count(levels.size(), "level")
            + " of "
            + key
            + ". Of "
            + View.count(edges.size(), "edge")
            + ", "
            + common()
            + " are at every level.",
        Figure.matrix(
            "How common each edge is",
            "The share of the levels that have it.",
            DenseMatrix.of(
                n, n, (i, j) -> i == j ? 0 : levelsWith(new Pair(i, j)) / (double) levels.size())),
        Figure.table("The strongest edges that every level has", "", common),
        Figure.table(
            "Where edges change most",
            "The partial correlations at two neighbouring levels.",
            changes));
  }

  private record Change(Pair pair, int to, double size) {}

  private Change largestChange(Pair pair) {
    return IntStream.range(1, levels.size())
        .mapToObj(k -> new Change(pair, k, Math.abs(partial(k, pair) - partial(k - 1, pair))))
        .max(Comparator.comparingDouble(Change::size))
        .orElseThrow();
  }

  private double mean(Pair pair) {
    return Vectors.sum(Vectors.of(levels.size(), k -> partial(k, pair))) / levels.size();
  }

  private String name(Pair pair) {
    return variables.get(pair.i) + " – " + variables.get(pair.j);
  }
}
