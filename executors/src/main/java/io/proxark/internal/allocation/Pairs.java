package io.proxark.internal.allocation;

import io.proxark.internal.check.Checks;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.function.Simplices;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.text.Texts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Rows of (user, item, value, cost), as they were read. */
public record Pairs(KeyColumn users, int[] items, double[] values, double[] costs)
    implements Serializable {
  /** All the rows of a user go to one block. */
  public List<@Nullable Pairs> cut(int blocks) {
    Texts names = users.levels();
    int[] owners =
        IntStream.range(0, names.count()).map(user -> names.owner(user, blocks)).toArray();
    List<@Nullable Pairs> pieces = new ArrayList<>();
    for (int[] rows : Vectors.group(items.length, blocks, row -> owners[users.codes()[row]])) {
      pieces.add(
          rows.length == 0
              ? null
              : new Pairs(
                  users.select(rows),
                  Arrays.stream(rows).map(row -> items[row]).toArray(),
                  Vectors.select(values, rows),
                  Vectors.select(costs, rows)));
    }
    return pieces;
  }

  /** By user, and then by item. The source names the table in the error for a repeated pair. */
  public static Choices assemble(List<Pairs> pieces, Texts itemNames, String source) {
    if (pieces.isEmpty()) {
      return Choices.NONE;
    }
    KeyColumn joined = KeyColumn.concat(pieces.stream().map(Pairs::users).toList());
    int[] users = joined.codes();
    int[] items = pieces.stream().flatMapToInt(piece -> Arrays.stream(piece.items)).toArray();
    double[] values =
        pieces.stream().flatMapToDouble(piece -> Arrays.stream(piece.values)).toArray();
    double[] costs = pieces.stream().flatMapToDouble(piece -> Arrays.stream(piece.costs)).toArray();
    Texts names = joined.levels();
    int[] sizes = new int[names.count()];
    Arrays.stream(users).forEach(user -> sizes[user]++);
    Simplices budgets = Simplices.of(sizes, Values.of(1), false);
    int[] next = IntStream.range(0, sizes.length).map(budgets::start).toArray();
    long[] itemAndRow = new long[users.length];
    for (int row = 0; row < users.length; row++) {
      itemAndRow[next[users[row]]++] = (long) items[row] << Integer.SIZE | row;
    }
    int[] sortedItems = new int[users.length];
    double[] sortedValues = new double[users.length];
    double[] sortedCosts = new double[users.length];
    for (int user = 0; user < sizes.length; user++) {
      int from = budgets.start(user);
      Arrays.sort(itemAndRow, from, next[user]);
      for (int j = from; j < next[user]; j++) {
        sortedItems[j] = items[(int) itemAndRow[j]];
        sortedValues[j] = values[(int) itemAndRow[j]];
        sortedCosts[j] = costs[(int) itemAndRow[j]];
        if (j > from && sortedItems[j] == sortedItems[j - 1]) {
          throw Checks.invalid(
              "{}: the user '{}' has the item '{}' twice. Keep one row for each pair",
              source,
              names.get(user),
              itemNames.get(sortedItems[j]));
        }
      }
    }
    return new Choices(names, budgets, sortedItems, sortedValues, sortedCosts);
  }
}
