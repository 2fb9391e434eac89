package io.proxark.apps;

import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.text.NameIndex;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Gives results the form of DataFrames. */
final class Frames {
  private Frames() {}

  /** A column of text, with the type that it has in the input. */
  static Column asIn(Dataset<?> input, String name) {
    int index = new NameIndex(List.of(input.columns())).find(name).orElseThrow();
    return FrameTable.column(name).cast(input.schema().fields()[index].dataType()).as(name);
  }

  /** So many columns of text, and then columns of numbers. */
  static StructType schema(List<String> header, int texts) {
    return new StructType(
        IntStream.range(0, header.size())
            .mapToObj(
                c ->
                    DataTypes.createStructField(
                        header.get(c),
                        c < texts ? DataTypes.StringType : DataTypes.DoubleType,
                        c < texts))
            .toArray(StructField[]::new));
  }

  static Row row(List<? extends @Nullable String> texts, double[] numbers) {
    return RowFactory.create(
        Stream.concat(texts.stream(), Arrays.stream(numbers).boxed()).toArray());
  }

  /** With so many first columns of the types that they have in the input. */
  static Dataset<Row> typed(Dataset<Row> frame, Dataset<?> input, int first) {
    String[] names = frame.columns();
    return frame.select(
        IntStream.range(0, names.length)
            .mapToObj(c -> c < first ? asIn(input, names[c]) : FrameTable.column(names[c]))
            .toArray(Column[]::new));
  }
}
