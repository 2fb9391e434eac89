package io.proxark.integration;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A folder of Spark's jars, from which its own launcher builds each command, as its scripts do. */
enum SparkHome {
  SPARK_3("spark-3", "2.12"),
  SPARK_4("spark-4", "2.13");

  private final String module;
  private final String scala;

  SparkHome(String module, String scala) {
    this.module = module;
    this.scala = scala;
  }

  Path jars() {
    return Child.ROOT.resolve("runtime/" + module + "/target/jars");
  }

  Child start(Path folder, Map<String, String> more, String line)
      throws IOException, InterruptedException {
    Map<String, String> environment = new HashMap<>(more);
    environment.putAll(
        Map.of(
            "SPARK_HOME",
            jars().getParent().toString(),
            "SPARK_SCALA_VERSION",
            scala,
            "SPARK_LOCAL_DIRS",
            folder.toString()));
    // Every process here is short-lived, and several share the cores.
    environment.put("_JAVA_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    List<String> launcher =
        new ArrayList<>(
            List.of(Child.JAVA, "-cp", jars() + "/*", "org.apache.spark.launcher.Main"));
    launcher.addAll(Child.words("org.apache.spark.deploy." + line));
    try (Child asked = new Child(folder, environment, launcher)) {
      // The launcher prints a line with a NUL, and then the command's words between NULs.
      return new Child(
          folder,
          environment,
          List.of(asked.exitsWith(0).output().replaceFirst("(?s)^.*\0\n", "").split("\0")));
    }
  }
}
