package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Names;
import io.proxark.internal.data.Gaps;
import io.proxark.internal.data.Summary;
import io.proxark.internal.io.table.Advisor;
import io.proxark.internal.io.table.ComputedTable;
import io.proxark.internal.io.table.Encoder;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.loss.Family;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.report.View;
import io.proxark.internal.route.Plan;
import io.proxark.internal.terms.Schema;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a table into blocks, and settles what happens to rows with missing cells. */
public final class Packing {
  /** To drop more of the rows than this is worth a warning. */
  private static final double MUCH = 0.1;

  /** What the labels are for. Those of classes may be text. */
  public enum Purpose {
    CLASSES,
    NUMBERS,
    LEAST_SQUARES;

    /** For a loss of numbers. */
    public static Purpose of(Family loss) {
      return loss.isQuadratic() ? LEAST_SQUARES : NUMBERS;
    }
  }

  private Packing() {}

  /** With {@code classes}, labels may be text. */
  public static TrainingData of(
      Table table, Schema schema, Roles.Missing missing, boolean classes, Advisor advisor) {
    return of(table, schema, missing, classes ? Purpose.CLASSES : Purpose.NUMBERS, advisor, false);
  }

  /** The same, for rows that may have to be settled, as {@link TrainingData} says. */
  public static TrainingData of(
      Table source,
      Schema schema,
      Roles.Missing missing,
      Purpose purpose,
      Advisor advisor,
      boolean settles) {
    Table table = ComputedTable.of(source, schema.source().computed());
    Encoder encoder = new Encoder(table, schema, purpose == Purpose.CLASSES);
    int scatterBelow =
        purpose == Purpose.LEAST_SQUARES && schema.keys().isEmpty() ? Plan.FORMED_WHILE_READING : 0;
    return table.reading(
        () -> {
          TrainingData data =
              new TrainingData(
                  table.scan(encoder.columns(), encoder),
                  table.source(),
                  summary -> {
                    checkGaps(summary, missing, advisor);
                    return features(table, schema, summary);
                  },
                  settles,
                  scatterBelow);
          if (missing == Roles.Missing.MEAN) {
            data.fillLevels();
          }
          return data;
        });
  }

  private static Features features(Table table, Schema schema, Summary summary) {
    List<String> names =
        Stream.concat(schema.entries().stream(), schema.featureNames().stream()).toList();
    if (schema.vector() == null
        || (!schema.entries().isEmpty() && names.size() == summary.columns())) {
      return Features.named(names, Features.factors(schema.terms()));
    }
    int first = table.mayCountFromOne() && !summary.usesColumnZero() ? 1 : 0;
    return new Features(first, Math.max(0, summary.columns() - first), null);
  }

  /** A line for each column, with the place of its first missing cell. */
  public static String describe(Gaps gaps) {
    return gaps.missing().entrySet().stream()
        .map(
            column ->
                column.getValue().first()
                    + ", column "
                    + Names.quote(column.getKey())
                    + ": the cell is missing ("
                    + column.getValue().count()
                    + " in all).")
        .collect(Collectors.joining("\n       "));
  }

  private static void checkGaps(Summary summary, Roles.Missing missing, Advisor advisor) {
    Gaps gaps = summary.gaps();
    if (gaps.rows() == 0) {
      return;
    }
    require(
        missing != Roles.Missing.ERROR,
        "{} Fill it in, or drop such rows (--missing drop), or use the column's mean (--missing"
            + " mean)",
        describe(gaps));
    Map.Entry<String, Gaps.Tally> first = gaps.missing().entrySet().iterator().next();
    advisor.note(
        View.count(gaps.rows(), "row")
            + " with missing cells dropped, the first at "
            + first.getValue().first()
            + ", column "
            + Names.quote(first.getKey()));
    double share = (double) gaps.rows() / (gaps.rows() + summary.rows());
    if (share > MUCH) {
      Map.Entry<String, Gaps.Tally> worst =
          Collections.max(
              gaps.missing().entrySet(),
              Comparator.comparingLong(column -> column.getValue().count()));
      advisor.warn(
          String.format(
              Locale.ROOT,
              "that drops %.0f%% of the data. The column %s lacks the most cells, %d%s",
              100 * share,
              Names.quote(worst.getKey()),
              worst.getValue().count(),
              missing == Roles.Missing.DROP
                  ? "; if it is a feature, --exclude or --missing mean keeps those rows"
                  : ""));
    }
  }
}
