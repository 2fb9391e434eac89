package io.proxark.internal.cli;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.spark.SparkEngine;
import io.proxark.internal.fit.Predictions;
import io.proxark.internal.io.CsvOutput;
import io.proxark.internal.round.Round;
import io.proxark.internal.score.Scored;
import java.io.IOException;
import java.io.Serializable;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Writes the predictions in the order of their rows: small ones as one file, and others where the
 * blocks run.
 */
record PredictionWriter(Job job, Engine<Scored> engine, Predictions table) {
  enum Format {
    CSV,
    PARQUET
  }

  private static final String FILE = "predictions.csv";

  /** Up to this many cells, the predictions come to the driver and make one file. */
  private static final long LARGEST_SINGLE_FILE = 2_000_000;

  /** Some lines, with the number of texts in them that were guarded against spreadsheets. */
  private record Part(String text, long guarded) implements Serializable {}

  /** Returns that number for all. */
  long write(Format format, long rows) {
    if (format == Format.PARQUET) {
      writeParquet();
      return 0;
    }
    return rows * table.header().size() <= LARGEST_SINGLE_FILE ? writeOne() : writeParts();
  }

  private long writeOne() {
    Predictions layout = table;
    List<Part> parts = engine.run(Round.list("predict", (block, memory) -> lines(layout, block)));
    job.folder()
        .text(
            FILE,
            out -> {
              new CsvOutput(out).texts(layout.header()).endRow();
              for (Part part : parts) {
                out.write(part.text);
              }
            });
    return parts.stream().mapToLong(Part::guarded).sum();
  }

  private static Part lines(Predictions layout, Scored block) {
    StringWriter text = new StringWriter();
    CsvOutput csv = new CsvOutput(text);
    try {
      layout.write(block, csv);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new Part(text.toString(), csv.guarded());
  }

  /** Each part has a header. */
  private long writeParts() {
    Predictions layout = table;
    CsvParts parts = CsvParts.in(job, FILE);
    long guarded =
        engine.run(
            Round.<Scored, Long>of(
                "write predictions",
                (block, memory) ->
                    parts.write(memory.block(), layout.header(), csv -> layout.write(block, csv)),
                Long::sum));
    parts.check(engine.blocks());
    return guarded;
  }

  private void writeParquet() {
    Predictions layout = table;
    StructType schema = new StructType();
    for (String name : layout.header()) {
      schema =
          schema.add(
              name, schema.length() < layout.texts() ? DataTypes.StringType : DataTypes.DoubleType);
    }
    JavaRDD<Row> rows =
        ((SparkEngine<Scored>) engine)
            .rdd()
            .flatMap(
                block ->
                    IntStream.range(0, block.count())
                        .mapToObj(row -> RowFactory.create(layout.row(block, row).toArray()))
                        .iterator());
    String folder = job.folder().folderOfParts("predictions.parquet");
    job.host().spark().createDataFrame(rows, schema).write().parquet(folder);
    job.storage().list(folder);
  }
}
