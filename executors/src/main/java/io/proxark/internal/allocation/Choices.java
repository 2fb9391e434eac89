package io.proxark.internal.allocation;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.block.UserBlock;
import io.proxark.internal.function.Faceted;
import io.proxark.internal.function.Simplices;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.text.Texts;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Some users, as a function of their shares x: minus Σ value·x, where a user's shares are from 0 to
 * 1, and add up to at most the user's limit.
 *
 * @param budgets a run of variables for each user
 * @param costs what a whole share takes of its item's capacity; 0 or more
 */
public record Choices(Texts users, Simplices budgets, int[] items, double[] values, double[] costs)
    implements Faceted {
  /** A block needs a variable, so one without users has a share that must be 0. */
  static final Choices NONE =
      new Choices(
          Texts.NONE,
          Simplices.of(new int[] {1}, Values.of(0), false),
          new int[1],
          new double[1],
          new double[] {1});

  /** What a user gets of an item. */
  public record Share(String user, int item, double share) implements Serializable {}

  /** With the matrix that adds the shares' costs up by item. */
  public UserBlock block(int itemCount) {
    int count = items.length;
    int[] starts = IntStream.rangeClosed(0, count).toArray();
    return new UserBlock(
        this, SparseMatrix.transposeOf(new SparseMatrix(count, itemCount, starts, items, costs)));
  }

  /** With the limits that these rows give as their values. Any other user has the limit 1. */
  public Choices limitedBy(List<Pairs> pieces, String source) {
    Map<String, Double> given = new HashMap<>();
    for (Pairs piece : pieces) {
      for (int row = 0; row < piece.values().length; row++) {
        String user = piece.users().levels().get(piece.users().codes()[row]);
        require(
            given.put(user, piece.values()[row]) == null,
            "{}: the user '{}' comes twice. Keep one row for each user",
            source,
            user);
      }
    }
    if (users.count() == 0) {
      return this;
    }
    Values limits =
        new Values(Vectors.of(users.count(), user -> given.getOrDefault(users.get(user), 1.0)));
    return new Choices(
        users, new Simplices(budgets.ends(), limits, false, 1), items, values, costs);
  }

  /** The users of these rows who have no pair here. */
  public List<String> strangers(List<Pairs> pieces) {
    Set<String> known =
        IntStream.range(0, users.count()).mapToObj(users::get).collect(Collectors.toSet());
    return pieces.stream()
        .map(piece -> piece.users().levels())
        .flatMap(names -> IntStream.range(0, names.count()).mapToObj(names::get))
        .filter(name -> !known.contains(name))
        .toList();
  }

  public static Choices of(UserBlock block) {
    return (Choices) block.function();
  }

  @Override
  public double value(double[] x) {
    return budgets.value(x) - Vectors.dot(values, x);
  }

  @Override
  public double[] prox(double rho, double[] v) {
    return budgets.projectInPlace(Vectors.plus(v, 1 / rho, values));
  }

  @Override
  public double[] nearestInDomain(double[] v) {
    return budgets.project(v);
  }

  @Override
  public boolean accepts(int length) {
    return length == values.length;
  }

  @Override
  public void visitFace(double[] x, Face face) {
    budgets.visitFace(x, face);
  }

  /** The users, their pairs, the pairs with a value above 0, and the sum of those values' logs. */
  public double[] census() {
    double[] sums = {users.count(), budgets.start(users.count()), 0, 0};
    for (double value : values) {
      if (value > 0) {
        sums[2]++;
        sums[3] += Math.log(value);
      }
    }
    return sums;
  }

  /**
   * Each share times its item's factor. A share that is worth less than nothing is given up, unless
   * it helps to meet a minimum.
   */
  public double[] cut(double[] x, double[] factors, double[] minimums) {
    return Vectors.of(
        x.length,
        j ->
            values[j] < 0 && costs[j] * minimums[items[j]] == 0
                ? 0
                : costs[j] > 0 ? x[j] * factors[items[j]] : x[j]);
  }

  /**
   * The value of the shares; its size, in which no value counts for over the ceiling; and the
   * regret, which is what the users would gain at these prices by taking their best choices
   * instead.
   *
   * @param prices infinite for an item that nobody can have
   */
  public double[] appraise(double[] shares, double[] prices, double ceiling) {
    double[] sums = new double[3];
    for (int user = 0; user < users.count(); user++) {
      double best = 0;
      double surplus = 0;
      for (int j = budgets.start(user); j < budgets.ends()[user]; j++) {
        double net = net(j, prices);
        best = Math.max(best, net);
        if (shares[j] > 0) {
          surplus += net * shares[j];
          sums[0] += values[j] * shares[j];
          sums[1] += Math.min(Math.abs(values[j]), ceiling) * shares[j];
        }
      }
      double limit = budgets.totals().at(user);
      sums[2] +=
          Math.max(0, (limit <= 1 ? limit * best : bestSeveral(user, limit, prices)) - surplus);
    }
    return sums;
  }

  private double net(int pair, double[] prices) {
    return values[pair] - (costs[pair] > 0 ? costs[pair] * prices[items[pair]] : 0);
  }

  private double bestSeveral(int user, double limit, double[] prices) {
    int from = budgets.start(user);
    double[] losses =
        Vectors.of(budgets.ends()[user] - from, k -> Math.min(0, -net(from + k, prices)));
    Arrays.sort(losses);
    return -Vectors.dot(losses, Vectors.of(losses.length, k -> Vectors.clamp(limit - k, 0, 1)));
  }

  /** Those above 0. */
  public Stream<Share> list(double[] shares) {
    return IntStream.range(0, users.count())
        .boxed()
        .flatMap(
            user ->
                IntStream.range(budgets.start(user), budgets.ends()[user])
                    .filter(j -> shares[j] > 0)
                    .mapToObj(j -> new Share(users.get(user), items[j], shares[j])));
  }
}
