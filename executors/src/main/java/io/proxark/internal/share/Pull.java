package io.proxark.internal.share;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.linalg.Weights;
import io.proxark.internal.newton.Duality;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.SmoothTerm;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * ½‖x − centre‖²_M on some variables: what ties a copy, or the driver's z, to the others.
 *
 * @param variables ascending
 * @param duality handed on, for a sum in which this term stands for the loss
 */
public record Pull(int[] variables, Weights metric, double[] centre, Duality duality)
    implements SmoothTerm {
  public Pull(int[] variables, Weights metric, double[] centre) {
    this(variables, metric, centre, Duality.ofPenalty(0, 0, 0));
  }

  /** On its own variables. */
  public double[] slopes(double[] x) {
    return metric.apply(Vectors.minus(Vectors.select(x, variables), centre));
  }

  /**
   * The value is that above the one at {@code x = 0}, which keeps its digits if the centre is far.
   */
  @Override
  public Point evaluate(double[] x, HessianRequest request) {
    double[] slopes = slopes(x);
    return new Point(
        x,
        Vectors.dot(Vectors.select(x, variables), Vectors.minus(slopes, metric.apply(centre))) / 2,
        Vectors.with(new double[x.length], variables, slopes),
        request.isNone() ? null : hessian(x, request),
        0,
        0,
        duality);
  }

  @Override
  public DenseMatrix hessian(double[] x, HessianRequest request) {
    int[] places = Vectors.places(request.variables(), variables);
    Weights part =
        metric.principal(Arrays.stream(places).map(place -> Math.max(0, place)).toArray());
    DenseMatrix whole = part.matrix();
    return DenseMatrix.of(
        places.length,
        places.length,
        (i, j) -> places[i] < 0 || places[j] < 0 ? 0 : whole.get(i, j));
  }

  @Override
  public Metric.Products products(double[] x, int[] moved) {
    UnaryOperator<double[]> onMoved =
        own -> Vectors.select(Vectors.with(new double[x.length], variables, own), moved);
    return new Metric.Products(
        onMoved.apply(metric.diagonal()),
        v ->
            onMoved.apply(
                metric.apply(
                    Vectors.select(Vectors.with(new double[x.length], moved, v), variables))));
  }
}
