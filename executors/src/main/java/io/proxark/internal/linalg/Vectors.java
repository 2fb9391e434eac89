package io.proxark.internal.linalg;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Arithmetic on {@code double[]}. Only {@link #addTo} changes an argument. */
public final class Vectors {
  private Vectors() {}

  public static double dot(double[] a, double[] b) {
    return dot(a, 0, b, 0, a.length);
  }

  /** Four running sums, since the JIT may not reorder one. */
  public static double dot(double[] a, int aFrom, double[] b, int bFrom, int length) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i + 3 < length; i += 4) {
      s0 += a[aFrom + i] * b[bFrom + i];
      s1 += a[aFrom + i + 1] * b[bFrom + i + 1];
      s2 += a[aFrom + i + 2] * b[bFrom + i + 2];
      s3 += a[aFrom + i + 3] * b[bFrom + i + 3];
    }
    for (; i < length; i++) {
      s0 += a[aFrom + i] * b[bFrom + i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  public static double norm(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  public static double distance(double[] a, double[] b) {
    double squares = 0;
    for (int i = 0; i < a.length; i++) {
      squares += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return Math.sqrt(squares);
  }

  public static double sum(double[] a) {
    double sum = 0;
    for (double value : a) {
      sum += value;
    }
    return sum;
  }

  public static double sumAbs(double[] a) {
    double sum = 0;
    for (double value : a) {
      sum += Math.abs(value);
    }
    return sum;
  }

  public static double maxAbs(double[] a) {
    // The bits of sizes are in the order of the sizes, with NaN on top, and compare sooner.
    long max = 0;
    for (double value : a) {
      max = Math.max(max, Double.doubleToRawLongBits(value) & Long.MAX_VALUE);
    }
    return Double.longBitsToDouble(max);
  }

  /** target ← target + factor·a; returns the target. */
  public static double[] addTo(double[] target, double factor, double[] a) {
    for (int i = 0; i < target.length; i++) {
      target[i] += factor * a[i];
    }
    return target;
  }

  /** a + factor·b. */
  public static double[] plus(double[] a, double factor, double[] b) {
    return addTo(a.clone(), factor, b);
  }

  public static double[] plus(double[] a, double[] b) {
    return plus(a, 1, b);
  }

  public static double[] minus(double[] a, double[] b) {
    return plus(a, -1, b);
  }

  public static double[] times(double factor, double[] a) {
    return addTo(new double[a.length], factor, a);
  }

  /** The entrywise product. */
  public static double[] times(double[] a, double[] b) {
    double[] product = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      product[i] = a[i] * b[i];
    }
    return product;
  }

  /** The entrywise quotient. */
  public static double[] over(double[] a, double[] b) {
    double[] quotient = new double[a.length];
    for (int i = 0; i < a.length; i++) {
      quotient[i] = a[i] / b[i];
    }
    return quotient;
  }

  public static double[] map(double[] a, DoubleUnaryOperator function) {
    return of(a.length, i -> function.applyAsDouble(a[i]));
  }

  public static double[] of(int length, IntToDoubleFunction entry) {
    double[] values = new double[length];
    Arrays.setAll(values, entry);
    return values;
  }

  public static double[] filled(int length, double value) {
    double[] values = new double[length];
    Arrays.fill(values, value);
    return values;
  }

  public static double[] select(double[] a, int[] indices) {
    double[] chosen = new double[indices.length];
    for (int k = 0; k < indices.length; k++) {
      chosen[k] = a[indices[k]];
    }
    return chosen;
  }

  /** A copy of {@code a} with the given entries replaced. */
  public static double[] with(double[] a, int[] indices, double[] values) {
    double[] copy = a.clone();
    for (int k = 0; k < indices.length; k++) {
      copy[indices[k]] = values[k];
    }
    return copy;
  }

  public static double[] concat(double[] a, double[] b) {
    double[] both = Arrays.copyOf(a, a.length + b.length);
    System.arraycopy(b, 0, both, a.length, b.length);
    return both;
  }

  /** The indices below {@code length} that pass the test, in order. */
  public static int[] where(int length, IntPredicate test) {
    int[] found = new int[Math.min(length, 64)];
    int count = 0;
    for (int i = 0; i < length; i++) {
      if (test.test(i)) {
        found =
            count < found.length ? found : Arrays.copyOf(found, (int) Math.min(length, 4L * count));
        found[count++] = i;
      }
    }
    return Arrays.copyOf(found, count);
  }

  /** 1 or 0, without a branch, which could not be predicted. */
  public static int isNonzero(double value) {
    return (int) (-(Double.doubleToRawLongBits(value) & Long.MAX_VALUE) >>> (Long.SIZE - 1));
  }

  public static int nonzeros(double[] a) {
    return nonzeros(a, 0, a.length);
  }

  static int nonzeros(double[] a, int from, int length) {
    int count = 0;
    for (int i = from; i < from + length; i++) {
      count += isNonzero(a[i]);
    }
    return count;
  }

  public static int[] support(double[] a) {
    int count = nonzeros(a);
    int[] support = new int[count];
    for (int i = 0, k = 0; k < count; i++) {
      support[k] = i;
      k += isNonzero(a[i]);
    }
    return support;
  }

  public static double clamp(double value, double lower, double upper) {
    return value < lower ? lower : value > upper ? upper : value;
  }

  /** The nearest number with the digits of a float, whatever its size. */
  public static double rounded(double value) {
    long half = 1L << 28;
    return Double.isFinite(value)
        ? Double.longBitsToDouble((Double.doubleToRawLongBits(value) + half) & -(2 * half))
        : value;
  }

  /** Soft thresholding: the value moved toward zero by at most the amount. */
  public static double shrink(double value, double amount) {
    return value - clamp(value, -amount, amount);
  }

  /** part/whole for a relative error, where no error is 0 whatever the whole. */
  public static double ratio(double part, double whole) {
    return part == 0 ? 0 : part / whole;
  }

  /** Where each of some indices is among ascending ones; negative where it is not. */
  public static int[] places(int[] some, int[] ascending) {
    return Arrays.stream(some).map(index -> Arrays.binarySearch(ascending, index)).toArray();
  }

  /** Ascending. */
  public static int[] union(int[] a, int[] b) {
    return IntStream.concat(Arrays.stream(a), Arrays.stream(b)).sorted().distinct().toArray();
  }

  /** The same irregular numbers between 0 and 1 on every call. */
  public static double[] probe(int length) {
    return new Random(0).doubles(length).toArray();
  }

  /** The numbers below {@code count}, in a random order. A seed must keep its folds. */
  public static int[] shuffled(int count, SplittableRandom random) {
    int[] order = new int[count];
    for (int k = 0; k < count; k++) {
      int other = random.nextInt(k + 1);
      order[k] = order[other];
      order[other] = k;
    }
    return order;
  }

  /** The numbers below {@code count}, ascending, in each of so many groups. */
  public static int[][] group(int count, int groups, IntUnaryOperator groupOf) {
    int[] own = new int[count];
    int[] sizes = new int[groups];
    for (int k = 0; k < count; k++) {
      own[k] = groupOf.applyAsInt(k);
      sizes[own[k]]++;
    }
    int[][] members = Arrays.stream(sizes).mapToObj(int[]::new).toArray(int[][]::new);
    for (int k = count - 1; k >= 0; k--) {
      members[own[k]][--sizes[own[k]]] = k;
    }
    return members;
  }

  /** The indices by ascending value, by a radix sort. Java has no sort of indices without boxes. */
  public static int[] order(double[] values) {
    long[] keys = new long[values.length];
    for (int i = 0; i < keys.length; i++) {
      long bits = Double.doubleToLongBits(values[i]);
      keys[i] = bits ^ (bits >> (Long.SIZE - 1) | Long.MIN_VALUE);
    }
    int[] order = IntStream.range(0, keys.length).toArray();
    long[] nextKeys = new long[keys.length];
    int[] next = new int[keys.length];
    for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
      if (sortByByte(keys, order, shift, nextKeys, next)) {
        System.arraycopy(nextKeys, 0, keys, 0, keys.length);
        System.arraycopy(next, 0, order, 0, keys.length);
      }
    }
    return order;
  }

  /** False, with nothing written, if all keys have the same byte there. */
  private static boolean sortByByte(
      long[] keys, int[] order, int shift, long[] nextKeys, int[] next) {
    int[] starts = new int[(1 << Byte.SIZE) + 1];
    for (long key : keys) {
      starts[((int) (key >>> shift) & 0xff) + 1]++;
    }
    for (int digit = 1; digit < starts.length; digit++) {
      if (starts[digit] == keys.length) {
        return false;
      }
      starts[digit] += starts[digit - 1];
    }
    for (int i = 0; i < keys.length; i++) {
      int at = starts[(int) (keys[i] >>> shift) & 0xff]++;
      nextKeys[at] = keys[i];
      next[at] = order[i];
    }
    return true;
  }

  /** The indices of the largest entries that are not zero, by falling size. */
  public static int[] largest(double[] values, int most) {
    Comparator<Integer> bySize =
        Comparator.<Integer>comparingDouble(j -> Math.abs(values[j]))
            .thenComparing(Comparator.reverseOrder());
    TreeSet<Integer> kept = new TreeSet<>(bySize);
    double least = 0;
    for (int j = 0; j < values.length; j++) {
      if (!(Math.abs(values[j]) <= least) && kept.add(j) && kept.size() > most) {
        least = Math.abs(values[requireNonNull(kept.pollFirst())]);
      }
    }
    return kept.descendingSet().stream().mapToInt(Integer::intValue).toArray();
  }
}
