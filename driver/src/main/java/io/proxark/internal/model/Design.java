package io.proxark.internal.model;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Moments;
import io.proxark.internal.data.Response;
import io.proxark.internal.function.Chain;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Family;
import io.proxark.internal.loss.KinkedLoss;
import io.proxark.internal.newton.LogTerm;
import io.proxark.internal.newton.Shape;
import io.proxark.internal.round.Program;
import io.proxark.internal.rows.Standardization;
import io.proxark.spi.InvalidInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A model on given data, in the solver's standardized variables, with the way back to the user's.
 */
public final class Design {
  private static final double STRONGEST = 1e300;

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

  private final Chain chain;

  public Design(TrainingData data, ModelSpec spec) {
    this.data = data;
    this.spec = spec;
    this.features = data.features();
    try {
      this.response = family().response(data.summary(), spec.intercept());
    } catch (InvalidInputException unsuited) {
      throw Checks.invalid("{}: {}", data.source(), unsuited.getMessage());
    }
    this.spread = family().spread(data.summary(), spec.intercept());
    int outputs = family().outputs(response.classes().length);
    Keying keying = data.keying();
    double[] ofLevels = keying == null ? Program.NOTHING : keying.scales(data.summary());
    int width = features.first() + features.count() + ofLevels.length + 1;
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
    int firstLevel = features.first() + features.count();
    System.arraycopy(ofLevels, 0, units.scales(), firstLevel, ofLevels.length);
    for (int c = 0; c < outputs; c++) {
      int end = (c + 1) * width - (fitsIntercept() ? 0 : 1);
      Arrays.fill(lower, c * width + firstLevel, end, Double.NEGATIVE_INFINITY);
      Arrays.fill(upper, c * width + firstLevel, end, Double.POSITIVE_INFINITY);
    }
    chain = spec.isChained() ? chain() : Chain.NONE;
  }

  public boolean fitsIntercept() {
    return spec.intercept() && !family().ignoresShifts();
  }

  private Chain chain() {
    double[] weights = new double[units.size()];
    double[] links = spec.links(features);
    for (int c = 0; c < units.outputs(); c++) {
      System.arraycopy(links, 0, weights, variable(c, 0), links.length);
    }
    return new Chain(weights, Vectors.of(weights.length, v -> units.scales()[v % units.width()]));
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

  public int variable(int output, int feature) {
    return output * units.width() + features.first() + feature;
  }

  boolean isLevel(int variable) {
    return !isIntercept(variable)
        && variable % units.width() >= features.first() + features.count();
  }

  boolean isIntercept(int variable) {
    return units.interceptOf(variable) == variable;
  }

  String nameOf(int variable) {
    return features.name(variable % units.width() - features.first());
  }

  /** What a feature's coefficient is multiplied by to give its variable. */
  public double scale(int feature) {
    return units.scales()[features.first() + feature];
  }

  public CoefficientPenalty penalty(double lambda) {
    return penalty(lambda * spec.l1Ratio(), lambda * (1 - spec.l1Ratio())).with(chain);
  }

  /** Without the fused term. */
  public CoefficientPenalty penalty(double sparse, double ridge) {
    double[] l1 = new double[units.size()];
    double[] l2 = new double[units.size()];
    List<int[]> groups = new ArrayList<>();
    for (int c = 0; c < units.outputs(); c++) {
      for (int f = 0; f < features.count(); f++) {
        double s = penaltyScales[features.first() + f];
        // An infinite weight would make the penalty of a zero no number.
        l1[variable(c, f)] = Math.min(sparse * spec.penaltyFactors().at(f) * s, STRONGEST);
        l2[variable(c, f)] = Math.min(ridge * spec.penaltyFactors().at(f) * s * s, STRONGEST);
      }
      int output = c;
      for (int[] group : spec.groups()) {
        int[] members = Arrays.stream(group).map(f -> variable(output, f)).toArray();
        Arrays.stream(members).forEach(v -> l1[v] *= Math.sqrt(members.length));
        groups.add(members);
      }
    }
    return CoefficientPenalty.of(l1, l2, lower, upper, groups);
  }

  /** The empty model, as far as the bounds allow. */
  public double[] start() {
    double[] x = new double[units.size()];
    for (int c = 0; c < units.outputs(); c++) {
      x[(c + 1) * units.width() - 1] = family().firstIntercept(data.summary(), c);
    }
    logTerm().ifPresent(term -> x[term.variable()] = 1);
    return Vectors.of(x.length, v -> Vectors.clamp(x[v], lower[v], upper[v]));
  }

  /** The part of the loss that is no sum over rows, if it has one. */
  public Optional<LogTerm> logTerm() {
    double weight = family().logWeight(data.summary());
    int last = features.count() - 1;
    return weight > 0
        ? Optional.of(new LogTerm(variable(0, last), weight, scale(last)))
        : Optional.empty();
  }

  public Shape shape() {
    boolean quadratic = family().isQuadratic() && !spec.hasCouplings();
    return new Shape(
        spread,
        (double) data.summary().rows(),
        quadratic,
        family() instanceof KinkedLoss,
        spec.hasCouplings(),
        family().hasFlatSide());
  }

  /** About the curvature of the mean loss at the empty model, or of a kinked one when smoothed. */
  public double curvature() {
    return family() instanceof KinkedLoss ? 1 / spread : family().curvature(data.summary());
  }

  /** The model in the user's units. Bounds and fusions that hold for the variables hold exactly. */
  public LinearModel model(double[] x) {
    double[][] coefficients = new double[units.outputs()][features.count()];
    double[] intercepts = new double[units.outputs()];
    double[] means = data.summary().features().means();
    for (int c = 0; c < units.outputs(); c++) {
      intercepts[c] = x[(c + 1) * units.width() - 1] + response.shift();
      for (int f = 0; f < features.count(); f++) {
        double low = bound(spec.lower(), c, f);
        double high = bound(spec.upper(), c, f);
        double value = x[variable(c, f)];
        double level =
            chain.fuses(variable(c, f) - 1, x) ? coefficients[c][f - 1] : value / scale(f);
        double beta =
            value <= low * scale(f)
                ? low
                : value >= high * scale(f) ? high : Vectors.clamp(level, low, high);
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
    if (family().ignoresShifts()) {
      // Any intercept fits as well. With this one the mean η is 0, so that exp(η) is a number.
      intercepts[0] -= x[x.length - 1] + data.summary().response().means()[1];
    }
    List<String> classes =
        Arrays.stream(response.classes()).mapToObj(data.summary().labels()::name).toList();
    return new LinearModel(spec.loss(), features, classes, coefficients, intercepts);
  }

  /** The way back from {@link #model}, but for rounding. */
  public double[] variables(LinearModel model) {
    double[] x = new double[units.size()];
    double[] means = data.summary().features().means();
    for (int c = 0; c < units.outputs(); c++) {
      int intercept = (c + 1) * units.width() - 1;
      x[intercept] = model.intercepts()[c] - response.shift();
      for (int f : Vectors.support(model.coefficients()[c])) {
        int j = features.first() + f;
        x[variable(c, f)] = model.coefficients()[c][f] * scale(f);
        x[intercept] +=
            spec.intercept() && j < means.length ? means[j] * model.coefficients()[c][f] : 0;
      }
    }
    return x;
  }

  public TrainingData data() {
    return data;
  }

  public ModelSpec spec() {
    return spec;
  }

  public Family family() {
    return spec.loss();
  }

  public Response response() {
    return response;
  }

  public Standardization units() {
    return units;
  }

  /** The scale of the predictor η, and so of the variables. */
  public double spread() {
    return spread;
  }
}
