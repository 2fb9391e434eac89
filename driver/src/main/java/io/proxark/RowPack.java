package io.proxark;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.block.UserBlock;
import io.proxark.internal.check.Checks;
import io.proxark.internal.engine.spark.Bytes;
import io.proxark.internal.interior.ConeForm;
import io.proxark.internal.interior.ConeProgram;
import io.proxark.internal.interior.Found;
import io.proxark.internal.interior.Member;
import io.proxark.internal.interior.Pack;
import io.proxark.internal.interior.Sparsity;
import io.proxark.internal.io.table.RowNumbers;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.solve.PackProblem;
import io.proxark.internal.solve.PackSolver;
import io.proxark.spi.InvalidInputException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A run of rows of one partition, with their programs.
 *
 * @param number which {@link Each} they are of
 * @param rows as bytes, since the collector would walk their boxed numbers in every round
 * @param lengths each block's own variables, which its program may add to
 */
record RowPack(int number, Each.Kind kind, byte[] rows, Pack pack, int[] lengths)
    implements PackProblem.Packed {
  /** The column of all variables, where none is named. */
  private static final String ALL = "x";

  /** A message shows this many of a row's columns. */
  private static final int MOST_SHOWN = 6;

  /** A partition's rows with their solutions. */
  record Solved(int number, List<Row> rows) implements Serializable {}

  /** What a pack must know of its problem. {@code limits} has the size of each, or 0. */
  record Setting(int number, Each.Kind kind, double[] limits, boolean agrees, String method)
      implements Serializable {
    Iterator<RowPack> packs(Iterator<Row> rows) {
      Sparsity.Cache layouts = PackSolver.layouts(method);
      return Stream.generate(() -> rows.hasNext() ? next(this, rows, layouts) : null)
          .takeWhile(Objects::nonNull)
          .iterator();
    }
  }

  private static RowPack next(Setting setting, Iterator<Row> source, Sparsity.Cache layouts) {
    Each.Kind kind = setting.kind;
    int shared = setting.limits.length;
    List<Row> rows = new ArrayList<>();
    List<Member> members = new ArrayList<>();
    IntStream.Builder lengths = IntStream.builder();
    int[] all = IntStream.range(0, shared).toArray();
    for (long length = 0; length < Pack.LARGEST && source.hasNext(); ) {
      Row row = source.next();
      try {
        UserBlock block = kind.model().call(row).content();
        SparseMatrix a = ConeForm.entries(block.operator());
        int[] at = kind.at() == null ? all : indices(row, kind.at(), shared);
        require(
            at.length == a.rows(),
            "the block adds to {} shared constraints, but {} {}",
            a.rows(),
            kind.at() == null ? "the problem has" : "the column '" + kind.at() + "' names",
            at.length);
        for (Each.Output output : kind.outputs()) {
          require(
              Arrays.stream(output.variables()).allMatch(j -> j >= 0 && j < a.columns()),
              "the column '{}' names a variable outside 0 to {}",
              output.name(),
              a.columns() - 1);
        }
        ConeProgram program = ConeForm.of(block.function(), a.columns());
        Sparsity layout = layouts.of(program, a, setting.agrees).orElseThrow();
        rows.add(row);
        lengths.add(a.columns());
        members.add(Member.of(layout, program, a, at, setting.limits));
        length += layout.footprint();
      } catch (InvalidInputException fault) {
        throw Checks.invalid("in {}: {}", describe(row), fault.getMessage());
      } catch (Exception fault) {
        throw new IllegalStateException("the model failed on " + describe(row), fault);
      }
    }
    return new RowPack(
        setting.number, kind, Bytes.of(rows), Pack.of(members), lengths.build().toArray());
  }

  private static int[] indices(Row row, String column, int shared) {
    double[] values = RowNumbers.of(row, column, -1);
    for (double value : values) {
      require(
          value >= 0 && value < shared && value == Math.rint(value),
          "the column '{}' holds {}, but the shared constraints are numbered from 0 to {}",
          column,
          value,
          shared - 1);
    }
    return Arrays.stream(values).mapToInt(value -> (int) value).toArray();
  }

  @Override
  public String name(int member) {
    return describe(Bytes.<List<Row>>read(rows).get(member));
  }

  /**
   * By its first plain columns, with texts and whole numbers first, as those are the likely ids.
   */
  private static String describe(Row row) {
    return IntStream.range(0, row.length())
        .filter(k -> row.get(k) instanceof Comparable)
        .boxed()
        .sorted(
            Comparator.comparing(k -> row.get(k) instanceof Double || row.get(k) instanceof Float))
        .limit(MOST_SHOWN)
        .map(k -> row.schema().fieldNames()[k] + "=" + row.get(k))
        .collect(Collectors.joining(", ", "the row (", ")"));
  }

  static StructType schema(Each each) {
    StructType schema = each.rows().schema();
    if (each.kind().outputs().isEmpty()) {
      require(!each.has(ALL), "the rows have a column '{}' already; name the variables", ALL);
      return schema.add(ALL, DataTypes.createArrayType(DataTypes.DoubleType, false));
    }
    for (Each.Output output : each.kind().outputs()) {
      DataType type = DataTypes.DoubleType;
      for (int k = 0; k < output.shape().length; k++) {
        type = DataTypes.createArrayType(type, false);
      }
      schema = schema.add(output.name(), type);
    }
    return schema;
  }

  /** With nulls where there is no reader, and so no solution. */
  Solved solved(Found.@Nullable Reader reader, Memory memory) {
    List<Row> solved = new ArrayList<>();
    List<Row> given = Bytes.read(rows);
    for (int i = 0; i < given.size(); i++) {
      Row row = given.get(i);
      Object[] cells = new Object[row.length() + Math.max(1, kind.outputs().size())];
      IntStream.range(0, row.length()).forEach(k -> cells[k] = row.get(k));
      if (reader != null) {
        double[] x = Arrays.copyOf(reader.x(pack, memory, i), lengths[i]);
        cells[row.length()] = x;
        for (int k = 0; k < kind.outputs().size(); k++) {
          Each.Output output = kind.outputs().get(k);
          cells[row.length() + k] =
              shaped(Vectors.select(x, output.variables()), output.shape(), 0);
        }
      }
      solved.add(RowFactory.create(cells));
    }
    return new Solved(number, solved);
  }

  private static Object shaped(double[] values, int[] shape, int depth) {
    if (depth + 1 >= shape.length) {
      return shape.length == 0 ? (Object) values[0] : values;
    }
    int stride = values.length / shape[depth];
    return IntStream.range(0, shape[depth])
        .mapToObj(
            k -> shaped(Arrays.copyOfRange(values, k * stride, (k + 1) * stride), shape, depth + 1))
        .toArray();
  }
}
