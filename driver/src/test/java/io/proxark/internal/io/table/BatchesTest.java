package io.proxark.internal.io.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxark.control.Options;
import io.proxark.fit.FitSpec;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.round.Round;
import io.proxark.internal.text.TableRow;
import io.proxark.testing.TestSpark;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Batches of columns must read as Spark's rows do. */
class BatchesTest {
  private static final int ROWS = 30_000;

  @TempDir static Path scratch;

  /** Each group of rows has other dictionaries, and a group may end with a batch. */
  private static Dataset<Row> stored(String format) {
    String folder = scratch.resolve(format).toString();
    TestSpark.get()
        .range(0, ROWS, 1, 2)
        .selectExpr(
            "id",
            "case id % 9 when 0 then null when 1 then '' when 2 then ' padded ' else concat('l', id"
                + " div 3000, '-', id % 7) end few",
            "concat('a long shared beginning ', id % 11, ' and a long shared end') alike",
            "string(id * 7) many",
            "case id % 5 when 0 then null when 1 then double('NaN') when 2 then double('inf') else"
                + " id / 8d end x",
            "if(id % 4 = 0, null, int(id % 13)) whole",
            "float(id / 3) single",
            "id % 2 = 0 truth",
            "cast(id / 100 as decimal(9, 2)) amount")
        .write()
        .format(format)
        .option("parquet.block.size", 50_000)
        .save(folder);
    return TestSpark.get().read().format(format).load(folder);
  }

  private static List<String> cells(Dataset<Row> frame, int... columns) {
    Table table = new FrameTable(frame, "data", TestSpark.platform(), new Blocking(1, false));
    try (Engine<List<String>> blocks =
        table.scan(
            Table.columnsAt(Arrays.stream(columns)),
            (row, memory) -> {
              List<TableRow.Coder> coders =
                  List.of((own, c) -> own.text(c).hashCode(), (own, c) -> own.text(c).length());
              List<String> lines = new ArrayList<>();
              while (row.next()) {
                for (int c : columns) {
                  int code = row.code(c, coders.get(lines.size() / 1000 % 2));
                  assertThat(code).isEqualTo(coders.get(lines.size() / 1000 % 2).of(row, c));
                  lines.add(
                      row.number(c)
                          + "|"
                          + row.isMissing(c)
                          + "|"
                          + row.text(c)
                          + "|"
                          + row.verbatim(c));
                }
              }
              return lines;
            })) {
      return blocks
          .run(Round.<List<String>, List<String>>list("cells", (lines, memory) -> lines))
          .stream()
          .flatMap(List::stream)
          .toList();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "orc"})
  void everyCellIsTheSame(String format) {
    Dataset<Row> files = stored(format);
    Dataset<Row> turned = files.select("x", "few", "id");
    assertThat(List.of(files, turned)).allMatch(frame -> Batches.under(frame).isPresent());
    assertThat(Batches.under(files.where("id >= 0"))).isEmpty();
    assertThat(Batches.under(files.selectExpr("id + 1", "x"))).isEmpty();
    int[] all = IntStream.range(0, files.columns().length).toArray();
    List<String> found = cells(files, all);
    assertThat(found.equals(cells(files.where("id >= 0"), all))).isTrue();
    assertThat(found)
        .hasSize(ROWS * all.length)
        .contains(
            "NaN|false|padded| padded ", "NaN|true||null", "NaN|true||", "0.375|false|0.375|0.375");
    assertThat(found.stream().filter(cell -> cell.contains("shared")).distinct()).hasSize(11);
    assertThat(cells(files.select("X", "FEW", "id"), 0, 1).equals(cells(turned, 0, 1))).isTrue();
    assertThat(cells(turned, 0, 1).equals(cells(turned.where("id >= 0"), 0, 1))).isTrue();
  }

  @Test
  void aGlanceDoesNotTakeItsLastRowForTheTables() {
    Dataset<Row> rows =
        TestSpark.get()
            .range(0, 120_000, 1, 1)
            .selectExpr(
                "sin(id) y", "cos(id) x", "if(id < 110000 and id > 9, 'sum', 'other') kind");
    List<String> warnings = new ArrayList<>();
    FitSpec spec =
        FitSpec.of("y ~ x | kind").withOptions(Options.defaults().withWarnings(warnings::add));
    spec.fit(rows);
    assertThat(warnings).isEmpty();
    spec.fit(rows.limit(1000));
    assertThat(warnings).anyMatch(text -> text.contains("looks like a total"));
  }
}
