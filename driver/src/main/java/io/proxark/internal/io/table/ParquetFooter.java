package io.proxark.internal.io.table;

import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.Storage;
import io.proxark.internal.text.Json;
import io.proxark.spi.InvalidInputException;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * What a Parquet file says of its columns, and Spark does not pass on.
 *
 * @param index the columns that hold the index of pandas, which writes them last
 * @param nanoseconds the times that Spark can read only as whole numbers
 */
record ParquetFooter(List<String> index, List<String> nanoseconds) {
  static final ParquetFooter NONE = new ParquetFooter(List.of(), List.of());

  static ParquetFooter of(SparkSession spark, InputFile file) {
    try (ParquetFileReader reader =
        ParquetFileReader.open(
            HadoopInputFile.fromPath(
                new org.apache.hadoop.fs.Path(file.uri()),
                spark.sparkContext().hadoopConfiguration()))) {
      return new ParquetFooter(
          index(reader.getFileMetaData().getKeyValueMetaData().getOrDefault("pandas", "{}")),
          reader.getFileMetaData().getSchema().getFields().stream()
              .filter(
                  field ->
                      field.getLogicalTypeAnnotation()
                              instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation time
                          && time.getUnit() == LogicalTypeAnnotation.TimeUnit.NANOS)
              .map(field -> field.getName())
              .toList());
    } catch (IOException e) {
      throw Storage.unreadable(file.name(), e);
    }
  }

  private static List<String> index(String described) {
    List<String> names = new ArrayList<>();
    try {
      Json.parse(described, "pandas")
          .node()
          .path("index_columns")
          .forEach(column -> names.add(column.asText()));
      return names;
    } catch (InvalidInputException undescribed) {
      return List.of();
    }
  }

  /** With those times as text, like all others, and in UTC. */
  Dataset<Row> withTimes(Dataset<Row> frame) {
    UDF1<@Nullable Long, @Nullable String> spell =
        time ->
            time == null
                ? null
                : DateTimeFormatter.ISO_LOCAL_DATE_TIME
                    .format(Instant.ofEpochSecond(0, time).atOffset(ZoneOffset.UTC))
                    .replace('T', ' ');
    Dataset<Row> spelled = frame;
    for (String name : nanoseconds) {
      if (frame.schema().apply(name).dataType().equals(DataTypes.LongType)) {
        spelled =
            spelled.withColumn(
                name, functions.udf(spell, DataTypes.StringType).apply(FrameTable.column(name)));
      }
    }
    return spelled;
  }
}
