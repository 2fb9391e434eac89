package io.proxark.internal.apps;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;

/** Blurs by name. Each adds up to 1. */
public final class BlurKernels {
  private static final int LARGEST_RADIUS = 1000;

  /** A pixel on the rim of a disk is weighed by sampling it this finely, each way. */
  private static final int SUBSAMPLES = 16;

  private BlurKernels() {}

  public static DenseMatrix none() {
    return DenseMatrix.square(new double[] {1});
  }

  /** An out-of-focus blur: each pixel weighs what it has inside the circle. */
  public static DenseMatrix disk(double radius) {
    int reach = reach(Checks.positive("the disk's radius", radius) - 0.5);
    double[] offsets = Vectors.of(SUBSAMPLES, k -> (k + 0.5) / SUBSAMPLES - 0.5);
    return reach == 0
        ? none()
        : normalized(
            DenseMatrix.of(
                2 * reach + 1,
                2 * reach + 1,
                (i, j) ->
                    Vectors.sum(
                        Vectors.map(
                            offsets,
                            a ->
                                Vectors.sum(
                                    Vectors.map(
                                        offsets,
                                        b ->
                                            Math.hypot(i - reach + a, j - reach + b) <= radius
                                                ? 1
                                                : 0))))));
  }

  public static DenseMatrix gaussian(double deviation) {
    int reach = reach(4 * Checks.positive("the Gaussian's deviation", deviation));
    return normalized(
        DenseMatrix.of(
            2 * reach + 1,
            2 * reach + 1,
            (i, j) -> Math.exp(-Math.pow(Math.hypot(i - reach, j - reach) / deviation, 2) / 2)));
  }

  private static int reach(double radius) {
    require(radius <= LARGEST_RADIUS, "a kernel may reach {} pixels at most", LARGEST_RADIUS);
    return (int) Math.ceil(radius);
  }

  public static DenseMatrix normalized(DenseMatrix kernel) {
    double sum = Vectors.sum(kernel.values());
    require(
        sum > 1e-9 * Vectors.sumAbs(kernel.values()),
        "the entries of a kernel must have a positive sum, but theirs is {}",
        sum);
    return new DenseMatrix(
        kernel.rows(), kernel.columns(), Vectors.map(kernel.values(), value -> value / sum));
  }
}
