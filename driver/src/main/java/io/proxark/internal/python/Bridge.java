package io.proxark.internal.python;

import io.proxark.control.Options;
import io.proxark.control.Progress;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.text.Json;
import io.proxark.ml.ProxClassificationModel;
import io.proxark.ml.ProxRegressionModel;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import org.apache.spark.api.java.JavaRDD;

/** Hands arrays to Python as bytes, since Py4J would make a call for each element. */
public final class Bridge {
  /** Py4J gives each thread of Python one of Java. */
  private static final ThreadLocal<Queue<String>> WARNINGS =
      ThreadLocal.withInitial(java.util.concurrent.ConcurrentLinkedQueue::new);

  private Bridge() {}

  /** With Python's keywords, as JSON. The next solve keeps its warnings for {@link #warnings}. */
  public static Options options(Options defaults, String keywords) {
    Json given = Json.parse(keywords, "the options");
    WARNINGS.remove();
    Options chosen =
        defaults
            .withWarnings(WARNINGS.get()::add)
            .withMethod(given.get("method").text())
            .withPlain(given.get("plain").node().asBoolean());
    for (Json parameter : given.get("parameters").elements()) {
      chosen =
          chosen.withParameter(parameter.get("name").text(), parameter.get("values").numbers());
    }
    chosen = given.has("tol") ? chosen.withTolerance(given.get("tol").number()) : chosen;
    chosen =
        given.has("max_iter")
            ? chosen.withMaxIterations(given.get("max_iter").node().asInt())
            : chosen;
    return given.has("time_limit")
        ? chosen.withTimeLimit(duration(given.get("time_limit")))
        : chosen;
  }

  static Duration duration(Json seconds) {
    return Duration.ofMillis(Math.round(1000 * seconds.number()));
  }

  /** Those that this thread has not yet taken. */
  public static List<String> warnings() {
    List<String> all = List.copyOf(WARNINGS.get());
    WARNINGS.remove();
    return all;
  }

  private static ByteBuffer view(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(java.nio.ByteOrder.LITTLE_ENDIAN);
  }

  public static JavaRDD<byte[]> ofVectors(JavaRDD<double[]> vectors) {
    return vectors.map(Bridge::ofVector);
  }

  public static byte[] ofVector(double[] values) {
    byte[] bytes = new byte[Math.multiplyExact(values.length, Double.BYTES)];
    view(bytes).asDoubleBuffer().put(values);
    return bytes;
  }

  public static byte[] ofRows(double[][] rows) {
    return ofVector(Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray());
  }

  /** A row for each, in the order of the record's components. */
  public static byte[] ofProgress(List<Progress> history) {
    return ofRows(history.stream().map(Outcome::figures).toArray(double[][]::new));
  }

  /** As a JSON list. */
  public static String ofTexts(List<String> texts) {
    return Json.compact(Json.of(texts));
  }

  /** A row for each model of a path: its coefficients, by class and then by feature. */
  public static double[][] coefficients(List<?> models) {
    return models.stream()
        .map(
            model ->
                model instanceof ProxRegressionModel regression
                    ? regression.coefficients().toArray()
                    : ((ProxClassificationModel) model).coefficientMatrix().transpose().toArray())
        .toArray(double[][]::new);
  }
}
