package io.proxark.integration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** spark-submit on a real master with two workers, under both versions of Spark. */
@Tag("cluster")
class StandaloneIT {
  private static final String HEART =
      " ./driver/target/proxark.jar fit --data ./datasets/heart_scale.libsvm --loss logistic"
          + " --lambda 0.01 --lower -0.2 --upper 0.5 --engine spark --blocks 4";
  private static final double OPTIMUM = 0.41770991997102364;

  @TempDir Path scratch;

  private Child worker(SparkHome spark, String master, String name) throws Exception {
    return spark.start(
        scratch,
        Map.of(),
        "worker.Worker --host 127.0.0.1 --webui-port 0 --cores 1 --memory 3g --work-dir "
            + scratch.resolve(name)
            + " "
            + master);
  }

  /** What a test does with a running cluster, given the start of a spark-submit line. */
  private interface Use {
    void run(String submit, Child first, Child second) throws Exception;
  }

  private void withCluster(SparkHome spark, Use use) throws Exception {
    try (Child master =
        spark.start(scratch, Map.of(), "master.Master --host 127.0.0.1 --port 0 --webui-port 0")) {
      String url = master.await("Starting Spark master at (spark://[\\d.:]+)").group(1);
      try (Child first = worker(spark, url, "first");
          Child second = worker(spark, url, "second")) {
        master.await("(?s)Registering worker.*Registering worker");
        use.run(
            "SparkSubmit --properties-file ./conf/standalone.conf --master "
                + url
                + " --executor-memory 600m --executor-cores 1 --conf spark.driver.host=127.0.0.1"
                + " --conf spark.ui.enabled=false --conf"
                + " spark.scheduler.maxRegisteredResourcesWaitingTime=300s --conf"
                + " spark.serializer=org.apache.spark.serializer.KryoSerializer",
            first,
            second);
      }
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
                    + " --method parallel-ppa --tol 1e-10 --split "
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
