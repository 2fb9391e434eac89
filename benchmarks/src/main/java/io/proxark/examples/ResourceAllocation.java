package io.proxark.examples;

import io.proxark.Block;
import io.proxark.Operators;
import io.proxark.Problem;
import io.proxark.Result;
import io.proxark.spi.ConvexFunction;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;

/**
 * 64 divisions with a million activities in all share 20 scarce resources. An activity's level lies
 * in [0, 1] and earns a weighted logarithm. Each division is built on an executor, and its plan
 * stays there; the driver sees only the prices of the resources.
 */
public final class ResourceAllocation {
  private static final int DIVISIONS = 64;
  private static final int ACTIVITIES = 15_625;
  private static final int RESOURCES = 20;

  private ResourceAllocation() {}

  /** −Σ w_j log(x_j + 0.1) on [0, 1]: a function of one's own needs a value and a prox. */
  private record Utility(double[] weights) implements ConvexFunction {
    @Override
    public double value(double[] x) {
      return -IntStream.range(0, x.length)
          .mapToDouble(j -> weights[j] * Math.log(x[j] + 0.1))
          .sum();
    }

    @Override
    public double[] prox(double rho, double[] v) {
      double[] x = new double[v.length];
      for (int j = 0; j < x.length; j++) {
        double shifted = v[j] + 0.1;
        x[j] =
            Math.max(
                0,
                Math.min(
                    1, (shifted + Math.sqrt(shifted * shifted + 4 * weights[j] / rho)) / 2 - 0.1));
      }
      return x;
    }
  }

  /** Each activity uses three of the resources. */
  private static Block division(int number) {
    Random random = new Random(number);
    int[] resources = random.ints(3 * ACTIVITIES, 0, RESOURCES).toArray();
    int[] activities = IntStream.range(0, 3 * ACTIVITIES).map(k -> k / 3).toArray();
    double[] amounts = random.doubles(3 * ACTIVITIES, 0.5, 1.5).toArray();
    return Block.of(
        new Utility(random.doubles(ACTIVITIES, 0.1, 1).toArray()),
        Operators.sparse(RESOURCES, ACTIVITIES, resources, activities, amounts));
  }

  /**
   * Solves the problem and prints the prices.
   *
   * @param args none; spark-submit gives the master
   */
  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("Resource allocation").getOrCreate();
    JavaRDD<Block> divisions =
        spark.range(0, DIVISIONS, 1, 8).javaRDD().map(number -> division(number.intValue()));
    double[] supply = IntStream.range(0, RESOURCES).mapToDouble(r -> 20_000 + 8_000 * r).toArray();

    try (Result result = Problem.minimize(divisions).atMost(supply).solve()) {
      System.out.println(result);
      System.out.println(
          "prices "
              + Arrays.stream(result.multiplier())
                  .mapToObj(y -> String.format(Locale.ROOT, "%.3f", Math.abs(y)))
                  .toList());
      System.out.println(
          "activities running "
              + result
                  .distributedX()
                  .map(x -> Arrays.stream(x).filter(level -> level > 0).count())
                  .reduce(Long::sum));
    } finally {
      spark.stop();
    }
  }
}
