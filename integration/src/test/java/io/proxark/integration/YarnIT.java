package io.proxark.integration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** spark-submit on YARN, reading from and writing to HDFS. */
@Tag("cluster")
class YarnIT {
  @TempDir static Path scratch;

  private static Child cluster;
  private static FileSystem hdfs;

  @BeforeAll
  static void start() throws Exception {
    Path home = Files.createDirectory(scratch.resolve("cluster"));
    Files.createDirectory(scratch.resolve("conf"));
    String classpath =
        Child.ROOT
            + "/runtime/hadoop/target/mini-cluster.jar:"
            + Child.ROOT
            + "/runtime/hadoop/target/jars/*";
    // The mini-cluster names itself by the machine's own name, which this file maps to loopback.
    Path hosts =
        Files.writeString(
            scratch.resolve("hosts"),
            "127.0.0.1 localhost " + java.net.InetAddress.getLocalHost().getHostName() + "\n");
    cluster =
        new Child(
            scratch,
            Map.of(),
            List.of(
                Child.JAVA,
                "-Xmx1g",
                "-XX:TieredStopAtLevel=1",
                "-Djdk.net.hosts.file=" + hosts,
                "@" + Child.ROOT + "/conf/jvm.options",
                "-cp",
                classpath,
                "io.proxark.testing.MiniCluster",
                home.toString()));
    cluster.await("cluster is ready");
    Configuration settings = new Configuration();
    for (String file : List.of("core-site.xml", "yarn-site.xml")) {
      settings.addResource(
          Files.copy(home.resolve(file), scratch.resolve("conf").resolve(file)).toUri().toURL());
    }
    hdfs = FileSystem.get(settings);
    hdfs.copyFromLocalFile(
        path("file:" + Child.ROOT + "/datasets/heart_scale.libsvm"), path("/data/heart.libsvm"));
  }

  private static org.apache.hadoop.fs.Path path(String text) {
    return new org.apache.hadoop.fs.Path(text);
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @ParameterizedTest
  @CsvSource({"SPARK_3, client", "SPARK_3, cluster", "SPARK_4, client", "SPARK_4, cluster"})
  void fitsFromHdfsToHdfs(SparkHome spark, String mode) throws Exception {
    String out = "/results/" + spark + "-" + mode;
    String line =
        "SparkSubmit --properties-file ./conf/yarn.conf --deploy-mode "
            + mode
            + " --num-executors 1 --executor-cores 2 --executor-memory 600m"
            + " --conf spark.yarn.jars=local:"
            + spark.jars()
            + "/* --conf spark.ui.enabled=false --conf spark.driver.bindAddress=127.0.0.1 --conf"
            + " spark.yarn.appMasterEnv.SPARK_LOCAL_IP=127.0.0.1 --conf"
            + " spark.executorEnv.SPARK_LOCAL_IP=127.0.0.1 ./driver/target/proxark.jar fit --data"
            + " /data/heart.libsvm --loss hinge --lambda 0.01 --l1-ratio 0 --engine spark --blocks"
            + " 2 --checkpoint "
            + out
            + "-saved --checkpoint-interval 1 --out hdfs://"
            + out;
    try (Child fit =
        spark.start(scratch, Map.of("HADOOP_CONF_DIR", scratch.resolve("conf").toString()), line)) {
      fit.exitsWith(0);
    }
    try (InputStream in = hdfs.open(path(out + "/result.json"))) {
      assertThat(new ObjectMapper().readTree(in).get("objective").asDouble())
          .isCloseTo(0.34086082647174587, withinPercentage(1e-4));
    }
  }
}
