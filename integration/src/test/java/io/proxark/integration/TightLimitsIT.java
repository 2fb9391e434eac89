package io.proxark.integration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Jobs in a JVM of their own, with little memory, a full disk or a strict serializer. */
class TightLimitsIT {
  private static final String KRYO =
      "-Dspark.serializer=org.apache.spark.serializer.KryoSerializer"
          + " -Dspark.kryo.registrationRequired=true";

  @TempDir Path scratch;

  private String run(String java, String line, int status) throws Exception {
    try (Child child = new Child(scratch, Map.of("PROXARK_JAVA_OPTS", java), Child.words(line))) {
      return child.exitsWith(status).output();
    }
  }

  private void write(String name, String header, int rows, IntFunction<String> line)
      throws IOException {
    Files.write(
        scratch.resolve(name),
        Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(line)).toList());
  }

  /** Dense scores would take 720 MB for each copy. */
  @Test
  void theScoresOfSparseRowsStaySparseInEveryCluster() throws Exception {
    Random random = new Random(1);
    write(
        "visits.csv",
        "user,page,y",
        600_000,
        i -> i / 2 + ",p" + random.nextInt(300) + "," + random.nextInt(10));

    run("-Xmx500m", "./bin/proxark fit --data visits.csv --cluster user --out out", 0);
    // Two means of 2000 digits each.
    assertThat(
            Double.parseDouble(
                Files.readAllLines(scratch.resolve("out/inference.csv")).get(2).split(",", -1)[2]))
        .isCloseTo(Math.sqrt(2 * 8.25 / 2000), withinPercentage(5));
  }

  @Test
  void aWriteThatFailsIsOneLine() throws Exception {
    write("visits.csv", "user,y", 40_000, i -> i / 2 + "," + Math.sin(i));
    run("", "./bin/proxark --version", 0);
    Files.writeString(scratch.resolve("limited.sh"), "ulimit -f 100; exec \"$@\"");

    assertThat(
            run(
                "",
                "bash limited.sh ./bin/proxark fit --data visits.csv --by user --by-lambda 1 --out"
                    + " out",
                1))
        .contains("error: ", "could not be written")
        .doesNotContain("\tat ");
    assertThat(scratch.resolve("out")).doesNotExist();
  }

  @Test
  void kryoNeedsNoClassRegistered() throws Exception {
    Random random = new Random(2);
    write(
        "long.csv",
        "a,b,y",
        30_000,
        i -> random.nextGaussian() + "," + i % 3 + "," + random.nextGaussian());

    assertThat(
            run(
                KRYO,
                "./bin/proxark fit --data long.csv --lambda 0.001 --engine spark --split columns"
                    + " --out out",
                0))
        .contains("by columns");
  }

  /** The rows take 2.5 GB, and Java's serializer is Spark's default. */
  @Test
  void aFitOfMoreThanTheHeapSpills() throws Exception {
    Files.writeString(
        scratch.resolve("Spill.java"),
        """
        import org.apache.spark.ml.linalg.*;
        import org.apache.spark.sql.*;
        import org.apache.spark.sql.api.java.UDF1;

        public class Spill implements UDF1<Long, Vector> {
          public Vector call(Long id) {
            double[] x = new java.util.SplittableRandom(id).doubles(400).toArray();
            x[0] = id % 2;
            return new DenseVector(x);
          }

          public static void main(String[] args) {
            SparkSession spark = SparkSession.builder().master("local[2]").config("spark.ui.enabled", false).getOrCreate();
            Dataset<Row> rows = spark.range(0, 800_000, 1, 256).selectExpr("id", "double(id % 2) label")
                .withColumn("features", functions.udf(new Spill(), SQLDataTypes.VectorType()).apply(functions.col("id")));
            var model = new io.proxark.ml.ProxRegressor().setRegParam(0.1).setElasticNetParam(1).fit(rows);
            System.out.printf(java.util.Locale.ROOT, "%s %.4f%n", model.status(), model.coefficients().apply(0));
            spark.stop();
          }
        }
        """);
    String jars =
        Child.ROOT + "/runtime/spark-4/target/jars/*:" + Child.ROOT + "/driver/target/proxark.jar";
    run("", Child.JAVA + "c -proc:none -cp " + jars + " Spill.java", 0);

    assertThat(
            run(
                "",
                Child.JAVA
                    + " @"
                    + Child.ROOT
                    + "/conf/jvm.options -Xmx1g -XX:+UseG1GC -cp .:"
                    + jars
                    + " Spill",
                0))
        .contains("optimal 0.8000");
  }
}
