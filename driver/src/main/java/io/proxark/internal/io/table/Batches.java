package io.proxark.internal.io.table;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.AttributeReference;
import org.apache.spark.sql.execution.ColumnarToRowExec;
import org.apache.spark.sql.execution.InputAdapter;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SQLExecutionRDD;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.WholeStageCodegenExec;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.vectorized.ColumnarBatch;

/**
 * The batches of columns under a query that only chooses among them, as one on Parquet or ORC files
 * does. To read those spares Spark both the compiling of the query and the copy into rows.
 *
 * @param fields by column of the query, its own in a batch
 */
record Batches(SparkPlan source, int[] fields) {
  /** Empty if the query does more, or its source has only rows. */
  static Optional<Batches> under(Dataset<?> query) {
    SparkPlan top = query.queryExecution().executedPlan();
    top = top instanceof WholeStageCodegenExec stage ? stage.child() : top;
    SparkPlan below = top instanceof ProjectExec project ? project.child() : top;
    if (!(below instanceof ColumnarToRowExec rows)) {
      return Optional.empty();
    }
    SparkPlan source =
        rows.child() instanceof InputAdapter adapter ? adapter.child() : rows.child();
    List<String> stored = List.of(source.schema().fieldNames());
    List<String> chosen = top instanceof ProjectExec project ? chosen(project) : stored;
    int[] fields = chosen.stream().mapToInt(stored::indexOf).toArray();
    return Optional.of(new Batches(source, fields))
        .filter(
            any ->
                fields.length == query.columns().length
                    && stored.containsAll(chosen)
                    && Set.copyOf(stored).size() == stored.size());
  }

  /** The names of the columns that it passes on as they are. */
  private static List<String> chosen(ProjectExec project) {
    List<String> names = new ArrayList<>();
    // The list's own getter has another type in each version of Scala.
    var outputs = ((scala.collection.Iterable<?>) project.productElement(0)).iterator();
    while (outputs.hasNext()) {
      Object output = outputs.next();
      if ((output instanceof Alias alias ? alias.child() : output)
          instanceof AttributeReference column) {
        names.add(column.name());
      }
    }
    return names;
  }

  DataType[] types() {
    return FrameTable.types(source.schema());
  }

  /** Spark's wrapper, which passes any element on, gives the tasks the session's settings. */
  @SuppressWarnings("unchecked")
  JavaRDD<ColumnarBatch> rdd() {
    RDD<InternalRow> batches = (RDD<InternalRow>) (RDD<?>) source.executeColumnar();
    return ((RDD<ColumnarBatch>) (RDD<?>) new SQLExecutionRDD(batches, source.conf())).toJavaRDD();
  }
}
