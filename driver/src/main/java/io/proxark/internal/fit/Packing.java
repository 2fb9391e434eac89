package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.data.Gaps;
import io.proxark.internal.io.table.Encoder;
import io.proxark.internal.io.table.Schema;
import io.proxark.internal.io.table.SchemaFinder;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linear.Features;
import io.proxark.internal.linear.TrainingData;
import java.util.function.Consumer;

/** Reads a table into blocks, and settles what happens to missing cells. */
public final class Packing {
  private Packing() {}

  /** With {@code classes}, labels may be text. */
  public static TrainingData of(
      Table table,
      Schema schema,
      SchemaFinder.Missing missing,
      boolean classes,
      Consumer<String> notes) {
    Encoder encoder = new Encoder(table, schema, classes, false);
    return table.reading(
        () ->
            new TrainingData(
                table.scan(encoder),
                table.source(),
                summary -> {
                  checkGaps(summary.gaps(), missing, notes);
                  int first = table.mayCountFromOne() && !summary.usesColumnZero() ? 1 : 0;
                  return schema.vector() == null
                      ? Features.named(schema.featureNames())
                      : new Features(first, Math.max(0, summary.columns() - first), null);
                }));
  }

  private static void checkGaps(Gaps gaps, SchemaFinder.Missing missing, Consumer<String> notes) {
    require(
        gaps.cells() == 0 || missing != SchemaFinder.Missing.ERROR,
        "{}: the cell is missing ({}). Fill it in, or drop such rows (--missing drop), or use the"
            + " column's mean (--missing mean)",
        gaps.first(),
        gaps.cells() > 1
            ? "the first of " + gaps.cells() + " missing cells"
            : "1 missing cell in all");
    if (gaps.rows() > 0) {
      notes.accept(
          gaps.rows()
              + (gaps.rows() == 1 ? " row" : " rows")
              + " with missing cells dropped, the first at "
              + gaps.first());
    }
  }
}
