package io.proxark.internal.linear;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Moments;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.penalty.CoefficientPenalty;
import io.proxark.internal.rows.Fold;
import io.proxark.internal.rows.Response;
import io.proxark.internal.rows.RowModel;
import io.proxark.internal.rows.Standardization;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A model on given data, in the solver's standardized variables, with the way back to the user's.
 */
final class Design {
  private final TrainingData data;
  private final ModelSpec spec;
  private final Features features;
  private final Response response;
  private final Standardization units;
  private final double spread;

  /** By variable. */
  private final double[] lower;

  private final double[] upper;

  /** By column: the s_j of the penalty, in units of the variable. */
  private final double[] penaltyScales;

  Design(TrainingData data, ModelSpec spec) {
    this.data = data;
    this.spec = spec;
    this.features = data.features();
    this.response = Responses.of(data, spec);
    this.spread = Responses.spread(data.summary(), spec);
    int outputs = spec.loss().kind() == LossKind.MULTINOMIAL ? response.classes().length : 1;
    int width = features.first() + features.count() + 1;
    Checks.fitsInMemory(
        "a model with " + features.count() + " features and " + outputs + " outputs",
        32.0 * width * outputs);
    checkSizes(outputs);
    if (spec.intercept()) {
      data.shiftLargeMeans();
    }
    units = new Standardization(new double[width], Vectors.filled(width, 1), outputs);
    penaltyScales = new double[width];
    lower = new double[units.size()];
    upper = new double[units.size()];
    for (int f = 0; f < features.count(); f++) {
      describe(f);
    }
    for (int c = 1; spec.intercept() && c <= outputs; c++) {
      lower[c * width - 1] = Double.NEGATIVE_INFINITY;
      upper[c * width - 1] = Double.POSITIVE_INFINITY;
    }
  }

  private void checkSizes(int outputs) {
    int d = features.count();
    require(
        spec.penaltyFactors().accepts(d),
        "there are {} penalty factors, but {} features",
        spec.penaltyFactors().values().length,
        d);
    for (Values bounds : List.of(spec.lower(), spec.upper())) {
      require(
          bounds.accepts(d) || bounds.accepts(outputs * d),
          "there are {} bounds, but {} features",
          bounds.values().length,
          d);
    }
  }

  private void describe(int f) {
    int j = features.first() + f;
    Moments moments = data.summary().features();
    boolean stored = j < moments.means().length;
    double mean = stored ? moments.means()[j] : 0;
    double deviation = stored ? moments.deviation(j) : 0;
    double size = spec.intercept() ? deviation : Math.hypot(mean, deviation);
    units.centres()[j] = spec.intercept() && stored ? mean - data.shift(j) : 0;
    units.scales()[j] = size > 0 ? size : Math.max(1, Math.abs(mean));
    penaltyScales[j] = (spec.standardize() ? deviation : 1) / units.scales()[j];
    for (int c = 0; c < units.outputs(); c++) {
      double low = bound(spec.lower(), c, f);
      double high = bound(spec.upper(), c, f);
      if (!(low <= high && low < Double.POSITIVE_INFINITY && high > Double.NEGATIVE_INFINITY)) {
        throw Checks.invalid(
            "no coefficient of '{}' lies between the lower bound {} and the upper bound {}",
            features.name(f),
            low,
            high);
      }
      // A column that cannot change the loss keeps the coefficient nearest to zero.
      boolean idle = size == 0 && !spec.isCoupled();
      lower[variable(c, f)] = units.scales()[j] * (idle ? Vectors.clamp(0, low, high) : low);
      upper[variable(c, f)] = units.scales()[j] * (idle ? Vectors.clamp(0, low, high) : high);
    }
  }

  private double bound(Values bounds, int output, int f) {
    return bounds.at(bounds.accepts(features.count()) ? f : output * features.count() + f);
  }

  int variable(int output, int feature) {
    return output * units.width() + features.first() + feature;
  }

  /** What a feature's coefficient is multiplied by to give its variable. */
  double scale(int feature) {
    return units.scales()[features.first() + feature];
  }

  CoefficientPenalty penalty(double lambda) {
    return penalty(lambda * spec.l1Ratio(), lambda * (1 - spec.l1Ratio()));
  }

  CoefficientPenalty penalty(double sparse, double ridge) {
    double[] l1 = new double[units.size()];
    double[] l2 = new double[units.size()];
    List<int[]> groups = new ArrayList<>();
    for (int c = 0; c < units.outputs(); c++) {
      for (int f = 0; f < features.count(); f++) {
        double s = penaltyScales[features.first() + f];
        l1[variable(c, f)] = sparse * spec.penaltyFactors().at(f) * s;
        l2[variable(c, f)] = ridge * spec.penaltyFactors().at(f) * s * s;
      }
      int output = c;
      for (int[] group : spec.groups()) {
        int[] members = Arrays.stream(group).map(f -> variable(output, f)).toArray();
        Arrays.stream(members).forEach(v -> l1[v] *= Math.sqrt(members.length));
        groups.add(members);
      }
    }
    return new CoefficientPenalty(l1, l2, lower, upper, groups);
  }

  /** The empty model, as far as the bounds allow. */
  double[] start() {
    double[] x = new double[units.size()];
    for (int c = 0; c < units.outputs(); c++) {
      x[(c + 1) * units.width() - 1] =
          Responses.firstIntercept(data.summary(), spec.loss().kind(), response, c);
    }
    return Vectors.of(x.length, v -> Vectors.clamp(x[v], lower[v], upper[v]));
  }

  /**
   * A guess at the loss's slopes θ at the optimum, as a share of those at the empty model. It is
   * small where a weak penalty lets the model interpolate: Xᵀθ/n = −∇g then gives θ ≈ l1·√n for an
   * L1 term, and θ ≈ l2·n/d for a ridge.
   */
  double slopeShare(CoefficientPenalty penalty) {
    double n = (double) data.summary().rows();
    double slopes =
        penalty.meanL1() * Math.sqrt(n) + 10 * penalty.meanL2() * spread * n / units.size();
    return slopes > 0 && 10.0 * units.size() >= n ? Vectors.clamp(slopes, 1e-5, 1) : 1;
  }

  /** With the first β, for a kinked loss. */
  RowModel rowModel(@Nullable Fold fold, boolean hasMultipliers) {
    return rowModel(fold, 1, hasMultipliers, 0);
  }

  /** A kinked loss gets the penalty growth/spread, so that growth 1 smooths over the whole data. */
  RowModel rowModel(@Nullable Fold fold, double growth, boolean hasMultipliers, double damping) {
    return new RowModel(
        spec.loss().rowLoss(units.outputs(), growth / spread, damping),
        response,
        fold,
        hasMultipliers);
  }

  /** The model in the user's units. A variable on a bound gives exactly that bound. */
  LinearModel model(double[] x) {
    double[][] coefficients = new double[units.outputs()][features.count()];
    double[] intercepts = new double[units.outputs()];
    double[] means = data.summary().features().means();
    for (int c = 0; c < units.outputs(); c++) {
      intercepts[c] = x[(c + 1) * units.width() - 1] + response.shift();
      for (int f = 0; f < features.count(); f++) {
        double low = bound(spec.lower(), c, f);
        double high = bound(spec.upper(), c, f);
        double value = x[variable(c, f)];
        double beta =
            value <= low * scale(f)
                ? low
                : value >= high * scale(f) ? high : Vectors.clamp(value / scale(f), low, high);
        coefficients[c][f] = beta + 0.0;
        intercepts[c] -=
            spec.intercept() && features.first() + f < means.length
                ? means[features.first() + f] * beta
                : 0;
      }
    }
    if (units.outputs() > 1) {
      double common = Vectors.sum(intercepts) / intercepts.length; // It has no effect; remove it.
      Arrays.setAll(intercepts, c -> intercepts[c] - common);
    }
    List<String> classes =
        Arrays.stream(response.classes()).mapToObj(data.summary().labels()::name).toList();
    return new LinearModel(spec.loss(), features, classes, coefficients, intercepts);
  }

  TrainingData data() {
    return data;
  }

  ModelSpec spec() {
    return spec;
  }

  Response response() {
    return response;
  }

  Standardization units() {
    return units;
  }

  /** The scale of the predictor η, and so of the variables. */
  double spread() {
    return spread;
  }
}
