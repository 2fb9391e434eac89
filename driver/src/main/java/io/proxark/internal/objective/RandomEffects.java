package io.proxark.internal.objective;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.check.Names;
import io.proxark.internal.data.Fold;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.keys.KeyedLoss;
import io.proxark.internal.keys.LevelRows;
import io.proxark.internal.keys.Nests;
import io.proxark.internal.keys.Noise;
import io.proxark.internal.keys.Posterior;
import io.proxark.internal.keys.Projection;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Family;
import io.proxark.internal.loss.Likelihood;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.Keying;
import io.proxark.internal.model.TermGroup;
import io.proxark.internal.newton.Linear;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.rows.Residuals;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.terms.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Levels that are draws from normal distributions, as lme4 has them. */
final class RandomEffects extends Levels {
  /** That of the shared coefficients' covariance. */
  private static final double ACCURACY = 1e-6;

  /** What stays the same throughout a search. */
  private static final class History {
    private final KeyedLoss.LastHessian hessian = new KeyedLoss.LastHessian();
    private @Nullable Nests nests;
    private boolean warm;
    private boolean restrained;
  }

  /**
   * The size of a fit's noise.
   *
   * @param dispersion that of a row of weight 1
   * @param information as in {@link Noise}
   */
  record Spread(double dispersion, double information) {}

  /** What the likelihood of the last fit has found, which its errors and its levels use again. */
  private record Measured(
      Posterior posterior, double dispersion, @Nullable Projection projection) {}

  final Variances variances;

  /** By variable, the slope that Laplace's determinant adds to the mean loss; empty for none. */
  final double[] tilt;

  private final History history;
  private @Nullable Measured measured;

  private RandomEffects(
      Ground ground, Family family, Variances variances, double[] tilt, History history) {
    super(ground, family, variances.prior(), history.hessian);
    this.variances = variances;
    this.tilt = tilt;
    this.history = history;
  }

  /** At the strengths that are given, or else at first guesses. */
  static RandomEffects of(Ground ground, Keying keying) {
    Design design = ground.design();
    for (Keying.Counted key : keying.keys()) {
      require(
          key.levels() < design.data().summary().rows() || design.family().showsOverdispersion(),
          "{}: the key '{}' has one row for every level, so its coefficients cannot be told from"
              + " noise. Name a key whose levels repeat",
          design.data().source(),
          key.key().name());
    }
    Variances first =
        Variances.independent(
            keying, ground.weight(), keying.estimates() ? guesses(design) : keying.strengths());
    return new RandomEffects(ground, design.family(), first, new double[0], new History());
  }

  /**
   * Strengths at which a term varies as much as a row's noise, or without a dispersion as the
   * spread of η. That is on its ordinary rows: from a variance that suits a few far ones, the
   * search may end at a local minimum of 0.
   */
  static double[] guesses(Design design) {
    double unit =
        design.data().summary().weight()
            * (design.family().hasDispersion()
                ? 1 / design.curvature()
                : design.spread() * design.spread());
    Keying keying = requireNonNull(design.data().keying());
    return Vectors.map(Vectors.times(keying.sizes(), keying.bulk()), size -> size * size / unit);
  }

  RandomEffects at(Variances others, double[] slopes, Family family) {
    return new RandomEffects(ground, family, others, slopes, history);
  }

  @Override
  RandomEffects with(Family other) {
    return at(variances, tilt, other);
  }

  /** The tilt holds only at the penalty and the rows that it was found with. */
  @Override
  public RandomEffects settled() {
    history.restrained = true;
    return at(variances, new double[0], family());
  }

  @Override
  public RowSum after(Earlier earlier) {
    RandomEffects own = (RandomEffects) super.after(earlier);
    if (!keying.estimates()) {
      return own;
    }
    List<DenseMatrix> whitened = new ArrayList<>();
    for (TermGroup group : keying.groups()) {
      int g = whitened.size();
      Keying.Counted key = keying.keys().get(group.key());
      List<String> terms =
          Arrays.stream(group.terms())
              .mapToObj(t -> key.terms().get(t - layout.firstTerm(group.key())))
              .toList();
      Optional<DenseMatrix> known = earlier.covariance(key.key().name(), terms, ground.weight());
      history.warm = known.isPresent() && (g == 0 || history.warm);
      whitened.add(
          known
              .map(matrix -> Variances.around(variances.unwhitening(g), matrix))
              .orElse(variances.whitened(g)));
    }
    return at(
        variances.from(whitened, (group, rank, variance) -> Math.max(0, variance)),
        tilt,
        own.family());
  }

  /** Whether the first variances are those of an earlier fit. */
  boolean isWarm() {
    return history.warm;
  }

  @Override
  UnaryOperator<double[]> unmixed(int key) {
    DenseMatrix unmixing = variances.unmixing(key);
    int outputs = design.units().outputs();
    return u -> unmixing.times(new DenseMatrix(unmixing.rows(), outputs, u)).values();
  }

  @Override
  public Optional<SmoothTerm> added(@Nullable Fold fold) {
    return tilt.length == 0 ? Optional.empty() : Optional.of(new Linear(tilt));
  }

  @Override
  public Optional<Estimation> estimation(CoefficientPenalty shared) {
    boolean restrained =
        design.spec().isCoupled()
            || design.spec().isBounded()
            || Vectors.maxAbs(shared.l1()) + Vectors.maxAbs(shared.l2()) > 0;
    history.restrained |= restrained;
    return keying.estimates()
        ? Optional.of(new VarianceSearch(this, shared))
        : super.estimation(shared);
  }

  /** Whether the criterion is REML's. */
  boolean isRestricted() {
    return keying.restricted() && family().isQuadratic() && !history.restrained;
  }

  /** Whether the held levels are few enough for their determinant. */
  boolean isExact() {
    return layout.columns() * design.units().outputs() <= FunctionBlock.LARGEST_FACTORED;
  }

  /** The largest groups of held levels that can be afforded. */
  Nests nests() {
    if (history.nests == null) {
      history.nests =
          isExact()
              ? Nests.whole(layout)
              : Nests.find(ground.rows(), layout, design.units().outputs());
    }
    return history.nests;
  }

  /**
   * At a minimizer with this objective. The dispersion is Pearson's statistic plus Σ D b², over so
   * many rows. For the squared loss that is the objective, and for others it takes a round.
   */
  Spread spread(double[] x, double objective, double rows) {
    if (family().isQuadratic() || !family().hasDispersion()) {
      return new Spread(
          family().hasDispersion() ? 2 * ground.weight() * objective / rows : 1, Double.NaN);
    }
    Noise noise = Noise.at(ground.rows(), term(null), x);
    double[] ridge = penalty(design.penalty(0)).l2();
    return new Spread(
        (noise.pearson()
                + noise.ridge()
                + ground.weight() * Vectors.dot(x, Vectors.times(ridge, x)))
            / rows,
        noise.information());
  }

  /** The rows that are left for the dispersion. */
  private double rows() {
    CoefficientPenalty penalty = design.penalty(0);
    long fitted =
        isRestricted()
            ? IntStream.range(0, penalty.size())
                .filter(v -> isShared(v) && !penalty.isFixed(v))
                .count()
            : 0;
    return (double) (design.data().summary().counted() - fitted);
  }

  /**
   * The likelihood has the levels integrated out, and for REML the shared coefficients too. The
   * deviance is −2 times its log.
   */
  @Override
  public Goodness goodness(Outcome<double[]> fit, int[] variables) {
    double[] x = fit.solution();
    double dispersion = spread(x, fit.last().objective(), rows()).dispersion();
    Posterior posterior = new Posterior(loss(), x, Double.NaN, nests());
    double[] sums = posterior.determinantAndRidge();
    Residuals residuals = residuals(x);
    Likelihood.Deviance noise =
        new Likelihood.Deviance(dispersion * ground.weight(), ground.weight(), ground.weight());
    double deviance =
        sums[0]
            + sums[1] / dispersion
            - 2
                * ground
                    .sum(
                        "likelihood",
                        (block, memory) ->
                            new double[] {residuals.logLikelihood(block, memory, noise)})[0];
    Projection projection = isRestricted() ? project(x, variables, ACCURACY) : null;
    if (projection != null) {
      deviance += Cholesky.ofSemidefinite(projection.gram()).logDeterminant();
      for (int v : variables) {
        deviance +=
            Math.log(
                ground.weight()
                    * Math.pow(design.units().scales()[v], 2)
                    / (2 * Math.PI * dispersion));
      }
    }
    measured = new Measured(posterior, dispersion, projection);
    long estimated =
        keying.estimates()
            ? Scoring.pairs(keying).stream().mapToLong(pairs -> pairs.length).sum()
            : 0;
    return new Goodness(
        deviance,
        dispersion,
        -deviance / 2,
        (double)
            (variables.length
                + estimated
                + (family().hasDispersion() || design.spec().estimatesTheta() ? 1 : 0)),
        Double.NaN);
  }

  @Override
  public Optional<String> refusal(Errors kind) {
    return kind == Errors.ROBUST || kind == Errors.CLUSTERED
        ? Optional.of(
            "random effects are themselves a model of the rows' dependence, so they take only"
                + " --standard-errors. For robust or clustered errors, absorb the keys, as in y ~ x"
                + " | g")
        : Optional.empty();
  }

  /** At the variances that were found, as lme4's R_X gives them. */
  @Override
  public Optional<Inference> inference(
      double[] x, int[] variables, Errors kind, Goodness goodness) {
    Projection known = requireNonNull(measured).projection;
    Projection projection = known != null ? known : project(x, variables, ACCURACY);
    return Inference.inverse(
            DenseMatrix.square(
                Vectors.times(ground.weight() / goodness.dispersion(), projection.gram().values())))
        .map(
            covariance ->
                Inference.of(
                    kind,
                    design,
                    design.model(x),
                    variables,
                    covariance,
                    Double.POSITIVE_INFINITY));
  }

  @Override
  public List<String> notes() {
    List<String> notes = new ArrayList<>(super.notes());
    for (int g = 0; keying.estimates() && g < keying.groups().size(); g++) {
      TermGroup group = keying.groups().get(g);
      Keying.Counted key = keying.keys().get(group.key());
      int left = Vectors.nonzeros(variances.along(g));
      if (left < group.terms().length) {
        notes.add(
            "for the key "
                + Names.quote(key.key().name())
                + (left == 0
                    ? ", the variance of "
                    : left == 1 ? ", the correlation of " : ", the covariance of ")
                + Arrays.stream(group.terms())
                    .mapToObj(t -> key.terms().get(t - layout.firstTerm(group.key())))
                    .collect(Collectors.joining(" and "))
                + (left == 0 ? " is 0" : left == 1 ? " is ±1" : " is singular")
                + ". That is a result: the data shows no more variation than this");
      }
    }
    return notes;
  }

  private String origin() {
    if (!keying.estimates()) {
      return "given";
    }
    return "estimated"
        + (isExact() ? "" : " approximately")
        + (isRestricted() ? " by REML" : "")
        + (isExact()
            ? ""
            : ", with each level of the smaller keys taken by itself or with those nested in it");
  }

  @Override
  public KeyReport keep(Keeper keeper, Schema schema, Outcome<double[]> fit) {
    double[] x = fit.solution();
    Measured known = measured;
    double dispersion =
        known != null
            ? known.dispersion
            : keying.estimates()
                ? spread(x, fit.last().objective(), rows()).dispersion()
                : Double.NaN;
    double[] deviations =
        keying.estimates()
            ? variances.deviations(dispersion)
            : observed(moments(new LevelRows(term(null), x, null)));
    double[] strengths = variances.marginalStrengths();
    List<KeyTerms> terms = new ArrayList<>();
    for (Keying.Counted key : keying.keys()) {
      int k = terms.size();
      terms.add(
          new KeyTerms(
              key.key().name(),
              key.terms(),
              key.levels(),
              ofKey(strengths, k),
              ofKey(deviations, k),
              variances.correlations(k),
              keying.estimates() ? dispersion : Double.NaN,
              known != null));
    }
    LevelRows levels =
        new LevelRows(term(null), x, known == null ? null : known.posterior.spread(dispersion));
    return keep(keeper, levels, terms, new double[terms.size()], origin());
  }
}
