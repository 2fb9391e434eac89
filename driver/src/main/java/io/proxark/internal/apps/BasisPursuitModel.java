package io.proxark.internal.apps;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.check.Checks;
import io.proxark.internal.function.ElasticNet;
import io.proxark.internal.function.GroupL2;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Repeated;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.solve.BlockSolver;
import io.proxark.internal.solve.Coupling;
import java.util.stream.IntStream;

/** Minimizes the sum of the norms of X's rows subject to AX = B; for one right side, ‖x‖₁. */
public record BasisPursuitModel(Matrix matrix, DenseMatrix rightSides)
    implements Model<DenseMatrix> {
  public BasisPursuitModel {
    require(
        rightSides.rows() == matrix.rows(),
        "the right side has {} rows, but the matrix has {}",
        rightSides.rows(),
        matrix.rows());
    require(
        matrix.columns() > 0 && rightSides.size() > 0,
        "the matrix and the right side must not be empty");
    Checks.fitsInMemory(
        "the solution", 64.0 * rightSides.columns() * (matrix.rows() + matrix.columns()));
  }

  @Override
  public long bytes() {
    return Double.BYTES * matrix.size();
  }

  @Override
  public Statement<DenseMatrix> state(Options options, int blocks) {
    int r = rightSides.columns();
    return new Statement<>(
        ColumnRuns.of(
            matrix,
            blocks,
            (columns, from, to) ->
                r == 1
                    ? new UserBlock(new ElasticNet(Values.of(1), 0), columns)
                    : new UserBlock(
                        new GroupL2(
                            IntStream.range(0, (to - from) * r).map(k -> k / r).toArray(), 1),
                        new Repeated(columns, r))),
        new Coupling.Between(rightSides.values(), rightSides.values()),
        BlockSolver.Advice.NONE,
        1,
        (x, y, kkt) ->
            new Candidate<>(
                new DenseMatrix(/* rows= */ matrix.columns(), /* columns= */ r, ModelRun.join(x)),
                kkt));
  }
}
