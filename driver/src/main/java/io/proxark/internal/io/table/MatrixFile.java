package io.proxark.internal.io.table;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.io.CsvOutput;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.Lines;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.TextSplit;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * A matrix from one CSV or Matrix Market file. Names that it has go back out with the results.
 *
 * @param rowNames null if the file has none
 * @param columnNames null if the file has none
 */
public record MatrixFile(
    Matrix matrix,
    @Nullable List<String> rowNames,
    @Nullable List<String> columnNames,
    List<String> findings) {
  /** Missing cells become NaN if they are allowed, as do those that a sparse file leaves out. */
  public static MatrixFile read(
      Storage storage, String location, ReadOptions options, boolean allowsMissing) {
    InputFile file = storage.file(location);
    try (Lines lines = Lines.of(storage, file)) {
      String first = lines.next();
      if (first != null && first.strip().toLowerCase(Locale.ROOT).startsWith("%%matrixmarket")) {
        return new MatrixFile(
            new MatrixMarket(lines, first).read(allowsMissing), null, null, List.of());
      }
    }
    Dialect dialect = Sniffer.sniff(storage, file, options);
    List<Table.Column> columns = dialect.columns();
    boolean named = columns.get(0).kind() != Table.Kind.NUMBER;
    int[] numeric =
        Vectors.where(
            columns.size(), c -> c > 0 ? columns.get(c).kind() != Table.Kind.INDEX : !named);
    require(numeric.length > 0, "{} has no column of numbers", file.name());
    List<String> rowNames = new ArrayList<>();
    DoubleStream.Builder values = DoubleStream.builder();
    int rows = 0;
    try (CsvCursor cursor =
        new CsvCursor(storage, List.of(TextSplit.whole(file)), dialect, options)) {
      while (cursor.next()) {
        rows++;
        Checks.fitsInMemory(file.name(), 3.0 * rows * numeric.length);
        if (named) {
          rowNames.add(cursor.text(0));
        }
        for (int c : numeric) {
          values.add(
              allowsMissing && cursor.isMissing(c)
                  ? Double.NaN
                  : cursor.finite(c, columns.get(c).name()));
        }
      }
    }
    require(rows > 0, "{} has no rows", file.name());
    return new MatrixFile(
        new DenseMatrix(rows, numeric.length, values.build().toArray()),
        named && rowNames.stream().anyMatch(name -> !name.isEmpty()) ? rowNames : null,
        dialect.header() == null
            ? null
            : Arrays.stream(numeric).mapToObj(c -> columns.get(c).name()).toList(),
        dialect.findings().stream()
            .filter(finding -> !finding.startsWith("no header") && !finding.startsWith("an index"))
            .toList());
  }

  public DenseMatrix dense() {
    Checks.fitsInMemory(
        "a dense matrix of " + matrix.rows() + " x " + matrix.columns(),
        2.0 * matrix.rows() * matrix.columns());
    return matrix instanceof DenseMatrix dense ? dense : DenseMatrix.copyOf(matrix);
  }

  /** The entries of a file with one row or one column. */
  public double[] vector(String location) {
    require(
        matrix.rows() == 1 || matrix.columns() == 1,
        "{} must hold one row or one column, but is {} x {}",
        location,
        matrix.rows(),
        matrix.columns());
    return dense().values();
  }

  public String rowName(int row) {
    return rowNames == null ? Integer.toString(row + 1) : rowNames.get(row);
  }

  public String columnName(int column) {
    return columnNames == null ? Integer.toString(column + 1) : columnNames.get(column);
  }

  /** Writes a matrix of the same shape under the same names. */
  public void write(CsvOutput out, Matrix values) throws IOException {
    if (columnNames != null) {
      (rowNames == null ? out : out.text("")).texts(columnNames).endRow();
    }
    Matrix.RowReader reader = values.reader(Columns.all(values.columns()));
    int[] positions = new int[values.columns()];
    double[] entries = new double[values.columns()];
    for (int i = 0; i < values.rows(); i++) {
      int count = reader.read(i, positions, entries);
      int[] stored = Arrays.copyOf(positions, count);
      (rowNames == null ? out : out.text(rowNames.get(i)))
          .numbers(Vectors.with(new double[entries.length], stored, entries))
          .endRow();
    }
  }
}
