package io.proxark.internal.block;

import io.proxark.internal.function.Separable;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * Scales for D·A·E, found in passes: Ruiz's, which divide rows and columns by the root of their
 * largest entry, and a last one of Pock and Chambolle, which divides by the root of their sums.
 *
 * <p>The driver holds D. A block derives its own E from the D of every pass, so it needs no state.
 *
 * @param history D before each pass, and then the present D
 * @param scalesColumns false to leave E = I, as for methods that see only A_i x_i
 */
public record Equilibration(List<double[]> history, boolean scalesColumns) implements Serializable {
  private static final int RUIZ_PASSES = 8;

  public static Equilibration start(int rows, boolean scalesColumns) {
    return new Equilibration(List.of(Vectors.filled(rows, 1)), scalesColumns);
  }

  public double[] rowScales() {
    return history.get(history.size() - 1);
  }

  /** Rows alone are settled in one pass. */
  public boolean isDone() {
    return history.size() > (scalesColumns ? RUIZ_PASSES + 1 : 1);
  }

  /** Rows alone get unit length, which makes a slack's column comparable to them. */
  private double combine(int pass, double a, double b) {
    if (!scalesColumns) {
      return Math.sqrt(a * a + b * b);
    }
    return pass < RUIZ_PASSES ? Math.max(a, b) : a + b;
  }

  /** The block's part of the sizes of the rows of D·A·E. The matrix must be readable. */
  public double[] rowSizes(UserBlock block, Memory memory) {
    return sizes(block, history.size() - 1, columnScales(block, memory), true);
  }

  public double[] merge(double[] earlier, double[] later) {
    return Vectors.of(earlier.length, i -> combine(history.size() - 1, earlier[i], later[i]));
  }

  public Equilibration after(double[] rowSizes) {
    List<double[]> longer = new ArrayList<>(history);
    longer.add(divided(rowScales(), rowSizes, scalesColumns ? 0.5 : 1));
    return new Equilibration(longer, scalesColumns);
  }

  private static double[] divided(double[] scales, double[] sizes, double power) {
    return Vectors.of(
        scales.length, k -> sizes[k] > 0 ? scales[k] / Math.pow(sizes[k], power) : scales[k]);
  }

  private double[] sizes(UserBlock block, int pass, double[] columnScales, boolean ofRows) {
    double[] rowScales = history.get(pass);
    double[] sizes = new double[ofRows ? rowScales.length : columnScales.length];
    ((Matrix) block.operator())
        .forEach(
            (i, j, value) ->
                sizes[ofRows ? i : j] =
                    combine(
                        pass,
                        sizes[ofRows ? i : j],
                        Math.abs(rowScales[i] * value * columnScales[j])));
    return sizes;
  }

  /** E. A function that is not separable gets one scale for all its variables. */
  double[] columnScales(UserBlock block, Memory memory) {
    List<double[]> known =
        memory.cached(
            "column scales",
            scalesColumns,
            () -> new ArrayList<>(List.of(Vectors.filled(block.operator().columns(), 1))));
    while (scalesColumns && known.size() < history.size()) {
      double[] scales = known.get(known.size() - 1);
      double[] sizes = sizes(block, known.size() - 1, scales, false);
      known.add(
          divided(
              scales,
              block.function() instanceof Separable
                  ? sizes
                  : Vectors.filled(sizes.length, Vectors.maxAbs(sizes)),
              0.5));
    }
    return known.get(scalesColumns ? history.size() - 1 : 0);
  }
}
