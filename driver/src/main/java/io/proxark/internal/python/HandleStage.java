package io.proxark.internal.python;

import io.proxark.control.Progress;
import io.proxark.internal.frames.Handles;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/**
 * Lets Python follow a fit's progress and free its {@link Handles}, on a classic session and over
 * Spark Connect. Its uid is the handle's name, and the name of a dataset's column says what to do.
 */
public final class HandleStage extends Transformer {
  private static final long serialVersionUID = 1L;
  private static final StructType ANSWER = new StructType().add("figures", "binary");

  private final String uid;

  public HandleStage() {
    this(Handles.PREFIX);
  }

  public HandleStage(String uid) {
    this.uid = uid;
  }

  @Override
  public String uid() {
    return uid;
  }

  /**
   * Spark may plan a query twice, so Python says how many lines it has seen, and none is taken
   * away.
   */
  @Override
  public Dataset<Row> transform(Dataset<?> wish) {
    String word = wish.columns()[0];
    List<Progress> lines = new ArrayList<>();
    if (word.equals("open")) {
      Handles.put(uid, new ConcurrentLinkedQueue<Progress>());
    } else if (word.equals("close")) {
      Handles.remove(uid);
    } else {
      Handles.get(uid, Queue.class)
          .ifPresent(
              queue ->
                  ((Queue<?>) queue)
                      .stream()
                          .skip(Long.parseLong(word))
                          .forEach(line -> lines.add((Progress) line)));
    }
    return wish.sparkSession()
        .createDataFrame(List.of(RowFactory.create((Object) Bridge.ofProgress(lines))), ANSWER);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return ANSWER;
  }

  @Override
  public Transformer copy(ParamMap extra) {
    return defaultCopy(extra);
  }
}
