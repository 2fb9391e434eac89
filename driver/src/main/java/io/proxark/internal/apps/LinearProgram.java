package io.proxark.internal.apps;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Matrix;
import java.util.List;

/**
 * Optimizes cᵀx + constant subject to rowLower ≤ Ax ≤ rowUpper and lower ≤ x ≤ upper.
 *
 * @param findings what the user should know of how the file was read
 */
public record LinearProgram(
    boolean maximizes,
    double[] costs,
    double constant,
    Matrix matrix,
    double[] rowLower,
    double[] rowUpper,
    double[] lower,
    double[] upper,
    List<String> rowNames,
    List<String> columnNames,
    List<String> findings) {

  public LinearProgram {
    require(costs.length > 0, "the program has no variables");
    Checks.finite("the costs", costs);
    require(
        matrix.columns() == costs.length
            && lower.length == costs.length
            && upper.length == costs.length,
        "there are {} costs, but the matrix has {} columns, and there are {} and {} bounds",
        costs.length,
        matrix.columns(),
        lower.length,
        upper.length);
    require(
        rowLower.length == matrix.rows() && rowUpper.length == matrix.rows(),
        "the matrix has {} rows, but there are {} and {} limits",
        matrix.rows(),
        rowLower.length,
        rowUpper.length);
  }
}
