package io.proxark.internal.python;

import static io.proxark.internal.check.Checks.require;

import io.proxark.Block;
import io.proxark.internal.interior.ConeProgram;
import io.proxark.internal.interior.Cones;
import io.proxark.internal.io.table.RowNumbers;
import io.proxark.internal.linalg.SparseMatrix;
import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.sql.Row;

/**
 * A compiled model: each number of a row's program is an affine function of the row's columns.
 *
 * @param map from the parameters, and a last 1, to P's entries, q, the constant, G's entries, h and
 *     A's entries
 * @param p with {@code g} and {@code a}, only the pattern
 */
public record Template(
    List<Parameter> parameters,
    SparseMatrix map,
    SparseMatrix p,
    SparseMatrix g,
    SparseMatrix a,
    int equations,
    Cones cones)
    implements Function<Row, Block> {
  /** The sign is 1 or −1 if the model is convex only for that one, and else 0. */
  public record Parameter(String column, int size, int sign) implements Serializable {}

  /** From the columns' names, and the rest as {@code _compile} describes it. */
  public static Template of(List<String> columns, byte[] encoded) {
    List<?> parts = (List<?>) Wire.read(encoded);
    int[] sizes = (int[]) parts.get(0);
    int[] signs = (int[]) parts.get(1);
    return new Template(
        IntStream.range(0, sizes.length)
            .mapToObj(k -> new Parameter(columns.get(k), sizes[k], signs[k]))
            .toList(),
        (SparseMatrix) parts.get(2),
        (SparseMatrix) parts.get(3),
        (SparseMatrix) parts.get(4),
        (SparseMatrix) parts.get(5),
        (Integer) parts.get(6),
        new Cones((Integer) parts.get(7), (int[]) parts.get(8)));
  }

  @Override
  public Block call(Row row) {
    DoubleBuffer given = DoubleBuffer.allocate(map.columns());
    for (Parameter parameter : parameters) {
      double[] values = RowNumbers.of(row, parameter.column, parameter.size);
      require(
          Arrays.stream(values).allMatch(value -> value * parameter.sign >= 0),
          "the column '{}' must not be {}, as its parameter says",
          parameter.column,
          parameter.sign > 0 ? "negative" : "positive");
      given.put(values);
    }
    DoubleBuffer data = DoubleBuffer.wrap(map.apply(given.put(1).array()));
    ConeProgram program =
        new ConeProgram(
            filled(p, data),
            next(p.rows(), data),
            data.get(),
            filled(g, data),
            next(g.rows(), data),
            equations,
            cones);
    return Block.of(program, filled(a, data));
  }

  private static SparseMatrix filled(SparseMatrix pattern, DoubleBuffer data) {
    return new SparseMatrix(
        pattern.rows(),
        pattern.columns(),
        pattern.starts(),
        pattern.indices(),
        next(pattern.indices().length, data));
  }

  private static double[] next(int count, DoubleBuffer data) {
    double[] values = new double[count];
    data.get(values);
    return values;
  }
}
