package io.proxark.internal.io.table;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Names;
import io.proxark.internal.data.Gaps;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.terms.Observed;
import io.proxark.internal.text.LevelIndex;
import io.proxark.internal.text.NumberStyle;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What one column holds. The profiles of blocks merge in their order. */
final class ColumnProfile implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A column of numbers with no more distinct values than this may well be one of codes. */
  static final int FEW_VALUES = 30;

  /** More distinct words are not worth listing. */
  static final int FEW_WORDS = 5;

  private final Table.Kind kind;
  private final int mostLevels;

  long rows;
  long missing;
  String firstMissing = "";

  /** Cells that are neither numbers nor missing, where numbers are expected. */
  long words;

  /** The first few distinct ones, and one more if there are more. */
  final Map<String, Gaps.Tally> wordTallies = new LinkedHashMap<>();

  /** The distinct cells with their counts, and one more than are wanted if there are more. */
  final Map<String, long[]> tallies = new LinkedHashMap<>();

  /** Null unless they are wanted. */
  final @Nullable Quantiles quantiles;

  double least = Double.POSITIVE_INFINITY;
  double greatest = Double.NEGATIVE_INFINITY;

  final Set<String> currencies = new TreeSet<>();
  double sum;

  /** Whether each number is 1 more than the one before. */
  boolean counts = true;

  private double firstNumber = Double.NaN;
  double lastNumber = Double.NaN;

  /** The cell of the first row, if it is a word, and that of the last row, if it is no number. */
  String head = "";

  String tail = "";

  /** With {@code levelled}, all its levels are wanted, and with {@code ordered} its quantiles. */
  ColumnProfile(Table.Kind kind, boolean levelled, boolean ordered) {
    this.quantiles = ordered ? new Quantiles() : null;
    this.kind = kind;
    this.mostLevels = levelled ? SchemaFinder.MOST_LEVELS : FEW_VALUES;
  }

  ColumnProfile copy() {
    ColumnProfile copy = new ColumnProfile(kind, mostLevels > FEW_VALUES, quantiles != null);
    copy.merge(this, true);
    return copy;
  }

  Set<String> levels() {
    return tallies.keySet();
  }

  /** After the last row that is seen of a block, which may have more. */
  void settle(boolean ended) {
    tail = ended ? tail : "";
    if (quantiles != null) {
      quantiles.settle();
    }
  }

  long numbers() {
    return kind == Table.Kind.NUMBER ? rows - missing - words : 0;
  }

  void add(Cursor row, int column) {
    double number = kind == Table.Kind.NUMBER ? row.number(column) : Double.NaN;
    tail = "";
    rows++;
    if (Double.isNaN(number) && row.isMissing(column)) {
      firstMissing = missing++ == 0 ? row.place() : firstMissing;
      lastNumber = Double.NaN;
      return;
    }
    if (tallies.size() <= mostLevels) {
      String text = row.text(column);
      // Nearly every text is the name of its level as it stands.
      long[] tally = kind == Table.Kind.NUMBER ? null : tallies.get(text);
      if (tally == null) {
        String level = LevelIndex.nameOf(text, () -> number, kind == Table.Kind.NUMBER);
        tally = tallies.computeIfAbsent(level, own -> new long[1]);
      }
      tally[0]++;
      if (!Double.isNaN(number)) {
        currencies.add(NumberStyle.currency(text));
      }
    }
    if (Double.isNaN(number)) {
      addWord(row, row.text(column));
    } else {
      sum += number;
      least = Math.min(least, number);
      greatest = Math.max(greatest, number);
      if (quantiles != null) {
        quantiles.add(number);
      }
    }
    counts &= rows == 1 || number == lastNumber + 1;
    firstNumber = rows == 1 ? number : firstNumber;
    lastNumber = number;
  }

  private void addWord(Cursor row, String word) {
    tail = word;
    head = rows == 1 ? word : head;
    if (kind == Table.Kind.NUMBER) {
      words++;
      Gaps.Tally known = wordTallies.get(word);
      if (known != null || wordTallies.size() <= FEW_WORDS) {
        wordTallies.put(
            word,
            known == null
                ? new Gaps.Tally(1, row.place())
                : new Gaps.Tally(known.count() + 1, known.first()));
      }
    }
  }

  /** Unless they are adjacent, some rows between the two were not seen. */
  void merge(ColumnProfile later, boolean adjacent) {
    if (later.rows == 0) {
      return;
    }
    counts &=
        later.counts
            && (rows == 0
                || later.firstNumber == lastNumber + 1
                || (!adjacent && later.firstNumber > lastNumber));
    head = rows == 0 ? later.head : head;
    firstNumber = rows == 0 ? later.firstNumber : firstNumber;
    firstMissing = missing == 0 ? later.firstMissing : firstMissing;
    lastNumber = later.lastNumber;
    tail = later.tail;
    rows += later.rows;
    missing += later.missing;
    words += later.words;
    sum += later.sum;
    least = Math.min(least, later.least);
    greatest = Math.max(greatest, later.greatest);
    if (quantiles != null) {
      quantiles.merge(requireNonNull(later.quantiles));
    }
    currencies.addAll(later.currencies);
    later.wordTallies.forEach(
        (word, tally) -> {
          if (wordTallies.size() <= FEW_WORDS || wordTallies.containsKey(word)) {
            wordTallies.merge(
                word, tally, (a, b) -> new Gaps.Tally(a.count() + b.count(), a.first()));
          }
        });
    later.tallies.forEach(
        (level, count) -> {
          if (tallies.size() <= mostLevels) {
            tallies.computeIfAbsent(level, own -> new long[1])[0] += count[0];
          }
        });
  }

  /** Forgets the first row's word, which was a unit. */
  void dropHead() {
    if (!head.isEmpty()) {
      words--;
      wordTallies.computeIfPresent(
          head,
          (word, tally) ->
              tally.count() == 1 ? null : new Gaps.Tally(tally.count() - 1, tally.first()));
    }
  }

  /** Whether nine in ten of the first levels have this form. */
  boolean looksLike(Pattern form) {
    List<String> sample = levels().stream().limit(1000).toList();
    return !sample.isEmpty()
        && sample.stream().filter(level -> form.matcher(level).matches()).count()
            >= 0.9 * sample.size();
  }

  String example() {
    return Names.quote(tallies.isEmpty() ? "" : levels().iterator().next());
  }

  /** What terms learn from. The levels that the order names come first. */
  Observed observed(boolean fills, List<String> order) {
    return new Observed() {
      @Override
      public boolean fills() {
        return fills;
      }

      @Override
      public double mean() {
        return Vectors.ratio(sum, (double) numbers());
      }

      @Override
      public double deviation() {
        return requireNonNull(quantiles).deviation();
      }

      @Override
      public double least() {
        return least;
      }

      @Override
      public double greatest() {
        return greatest;
      }

      @Override
      public double quantile(double share, double from, double to) {
        return requireNonNull(quantiles).quantile(share, from, to);
      }

      @Override
      public Map<String, Long> levels() {
        Map<String, Long> counts = new LinkedHashMap<>();
        Stream.concat(
                order.stream().filter(tallies::containsKey),
                LevelIndex.inOrder(tallies.keySet()).stream())
            .forEach(level -> counts.put(level, requireNonNull(tallies.get(level))[0]));
        return counts;
      }
    };
  }
}
