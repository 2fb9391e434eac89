package io.proxark;

import static io.proxark.internal.check.Checks.require;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * One kind of block, with one block for each row of a table. Immutable.
 *
 * @see RowProblem
 */
public final class Each {
  /** Some of a block's variables, by rows of this shape. */
  record Output(String name, int[] variables, int[] shape) implements Serializable {}

  /** All but the table, for the executors. */
  record Kind(Function<Row, Block> model, @Nullable String at, List<Output> outputs)
      implements Serializable {}

  private final Dataset<Row> rows;
  private final Kind kind;

  private Each(Dataset<Row> rows, Kind kind) {
    this.rows = rows;
    this.kind = kind;
  }

  /**
   * {@return a block for each row}
   *
   * @param rows must be the same when Spark computes them again
   * @param model runs on the executors. A block's function is {@link Functions#program}, or one
   *     that {@link Functions#sum} takes
   */
  public static Each of(Dataset<Row> rows, Function<Row, Block> model) {
    return new Each(rows, new Kind(model, null, List.of()));
  }

  /**
   * {@return a copy in which each block touches only some of the shared constraints}
   *
   * @param column holds, for each row of a block's matrix, the index of its constraint, from 0
   */
  public Each at(String column) {
    require(
        has(column), "the rows have no column '{}'; they have {}", column, List.of(rows.columns()));
    return new Each(rows, new Kind(kind.model, column, kind.outputs));
  }

  /**
   * {@return a copy whose solutions have one more column} Without any, all variables are in the
   * column {@code x}.
   *
   * @param name of the column
   * @param variables the numbers of its variables in the block, from 0; a matrix goes by rows
   * @param shape none for a number, its length for an array, or the rows and columns of a matrix
   */
  public Each withColumn(String name, int[] variables, int... shape) {
    require(
        !has(name) && kind.outputs.stream().noneMatch(output -> output.name.equalsIgnoreCase(name)),
        "the solutions would have two columns named '{}'. Rename the variable or the column",
        name);
    require(
        variables.length > 0
            && variables.length == Arrays.stream(shape).reduce(1, Math::multiplyExact),
        "the column '{}' has {} variables, but the shape {}",
        name,
        variables.length,
        Arrays.toString(shape));
    List<Output> outputs = new ArrayList<>(kind.outputs);
    outputs.add(new Output(name, variables.clone(), shape.clone()));
    return new Each(rows, new Kind(kind.model, kind.at, outputs));
  }

  boolean has(String column) {
    return Arrays.stream(rows.columns()).anyMatch(column::equalsIgnoreCase);
  }

  Dataset<Row> rows() {
    return rows;
  }

  Kind kind() {
    return kind;
  }
}
