package io.proxark.integration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** spark-submit on a real master with two workers, under both versions of Spark. */
@Tag("cluster")
class StandaloneIT {
  private static final String HEART =
      " ./driver/target/proxark.jar fit --data ./datasets/heart_scale.libsvm --loss logistic"
          + " --lambda 0.01 --lower -0.2 --upper 0.5 --engine spark --blocks 4";
  private static final double OPTIMUM = 0.41770991997102364;

  @TempDir Path scratch;

  /** What a test does with a running cluster, given the start of a spark-submit line. */
  private interface Use {
    void run(String submit, Child first, Child second) throws Exception;
  }

  private void withCluster(SparkHome spark, Use use) throws Exception {
    try (Standalone cluster = Standalone.start(spark, scratch, 2)) {
      use.run(
          cluster.submit()
              + " --properties-file ./conf/standalone.conf --conf"
              + " spark.scheduler.maxRegisteredResourcesWaitingTime=300s --conf"
              + " spark.serializer=org.apache.spark.serializer.KryoSerializer",
          cluster.worker(0),
          cluster.worker(1));
    }
  }

  @ParameterizedTest
  @EnumSource
  void bothSplitsSurviveTheLossOfAnExecutor(SparkHome spark) throws Exception {
    withCluster(
        spark,
        (submit, first, second) -> {
          for (String split : List.of("rows", "columns")) {
            String line =
                submit
                    + " --total-executor-cores 2"
                    + HEART
                    + " --method parallel-ppa --param gamma=1.5 --tol 1e-10 --split "
                    + split
                    + " --out "
                    + split;
            try (Child fit = spark.start(scratch, Map.of(), line)) {
              fit.await("\n +3 ");
              // Each worker has one executor, and each executor holds a block.
              assertThat(second.handle().children().filter(ProcessHandle::destroyForcibly).count())
                  .isEqualTo(1);
              fit.exitsWith(0);
            }
            JsonNode survived = Child.result(scratch.resolve(split));
            assertThat(survived.get("recoveries").asInt()).isPositive();
            assertThat(survived.get("objective").asDouble())
                .isCloseTo(OPTIMUM, withinPercentage(1e-4));
          }
          assertThat(first.output()).contains("Asked to launch executor");
        });
  }

  @Test
  void aKilledExecutorChangesNoLevel() throws Exception {
    calmAndKilled(
        " ./driver/target/proxark.jar fit --data ./datasets/examples/ratings.csv --by user:markup"
            + " --by item --engine spark --blocks 4 --out ");

    assertThat(slopes("killed")).hasSize(300).containsExactly(slopes("calm"), within(1e-8));
  }

  private void calmAndKilled(String command) throws Exception {
    withCluster(
        SparkHome.SPARK_4,
        (submit, first, second) -> {
          for (String out : List.of("calm", "killed")) {
            try (Child fit =
                SparkHome.SPARK_4.start(
                    scratch, Map.of(), submit + " --total-executor-cores 2" + command + out)) {
              if (out.equals("killed")) {
                fit.await("\n +1 ");
                assertThat(
                        second.handle().children().filter(ProcessHandle::destroyForcibly).count())
                    .isEqualTo(1);
              }
              fit.exitsWith(0);
            }
          }
        });
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "robust-pca --data ./datasets/examples/meters.csv --keep hour",
        "graph --data ./datasets/examples/sensors.csv --exclude reading --by month --lambda 0.2"
            + " --fused 0.1 --tol 1e-12",
        "fit --data ./datasets/examples/jobs.csv --formula absences~tenure|worker+firm --loss"
            + " poisson --cluster firm"
      })
  void aKilledExecutorChangesNoObjective(String command) throws Exception {
    calmAndKilled(" ./driver/target/proxark.jar " + command + " --engine spark --blocks 4 --out ");

    assertThat(Child.result(scratch.resolve("killed")).get("objective").asDouble())
        .isCloseTo(
            Child.result(scratch.resolve("calm")).get("objective").asDouble(),
            withinPercentage(1e-10));
  }

  private double[] slopes(String out) throws IOException {
    List<String> lines = new ArrayList<>();
    for (int part = 0; part < 4; part++) {
      Files.readAllLines(scratch.resolve(out + "/by/user/part-000000" + part + ".csv")).stream()
          .skip(1)
          .forEach(lines::add);
    }
    return lines.stream()
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(',') + 1)))
        .toArray();
  }

  @ParameterizedTest
  @EnumSource
  void clusterModeWorksWithDynamicAllocation(SparkHome spark) throws Exception {
    String mode =
        " --deploy-mode cluster --conf spark.standalone.submit.waitAppCompletion=true --conf"
            + " spark.dynamicAllocation.enabled=true --conf"
            + " spark.dynamicAllocation.shuffleTracking.enabled=true";
    withCluster(
        spark,
        (submit, first, second) -> {
          try (Child fit =
              spark.start(
                  scratch, Map.of(), submit + mode + HEART + " --out " + scratch.resolve("out"))) {
            fit.exitsWith(0);
          }
          assertThat(Child.result(scratch.resolve("out")).get("objective").asDouble())
              .isCloseTo(OPTIMUM, withinPercentage(1e-4));
        });
  }

  @Test
  void aMillionVariablesNeedOnlyASmallDriver() throws Exception {
    String line =
        "SparkSubmit --master local[2] --driver-memory 1g --properties-file ./conf/local.conf"
            + " --jars ./driver/target/proxark.jar --class io.proxark.examples.ResourceAllocation"
            + " ./benchmarks/target/benchmarks.jar";
    try (Child example = SparkHome.SPARK_4.start(scratch, Map.of(), line)) {
      assertThat(example.exitsWith(0).output()).contains("optimal: objective");
    }
  }
}
