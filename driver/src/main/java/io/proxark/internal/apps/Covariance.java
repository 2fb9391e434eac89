package io.proxark.internal.apps;

import io.proxark.internal.check.Checks;
import io.proxark.internal.graph.LevelScatter;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.round.Round;
import java.util.Arrays;

/** The covariance of a table's columns, with the number of rows as divisor, from two rounds. */
public final class Covariance {
  private Covariance() {}

  public static DenseMatrix of(TrainingData data) {
    int first = data.features().first();
    int n = data.features().count();
    Checks.fitsInMemory("a covariance of " + n + " variables", 8.0 * n * n);
    double[] means = Arrays.copyOfRange(data.summary().features().means(), first, first + n);
    double[] sums =
        data.rows()
            .run(
                Round.sum(
                    "covariance",
                    Round.Access.NONE,
                    (long) n * n,
                    (block, memory) -> LevelScatter.around(block, first, means).values()));
    return DenseMatrix.square(Vectors.times(1 / data.summary().weight(), sums));
  }
}
