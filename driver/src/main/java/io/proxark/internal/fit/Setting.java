package io.proxark.internal.fit;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.loss.Families;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.newton.NewtonAlm;
import io.proxark.internal.objective.Errors;
import io.proxark.internal.route.Split;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The options of a fit. The command line, {@code FitSpec}, {@code ProxFormula} and Python all take
 * theirs from this table.
 */
public enum Setting {
  FORMULA(
      Kind.TEXT,
      "FORMULA",
      "The model as R writes it, such as 'y ~ a + b:c'. Lambda is then 0 by default."),
  LABEL(
      Kind.TEXT,
      "COLUMN",
      "Without a formula, the response. Default: the column 'label', or else the last."),
  WEIGHT(Kind.TEXT, "COLUMN", "The weight of each row."),
  OFFSET(Kind.TEXT, "COLUMN", "A known part of each row's predictor."),
  FEATURES(
      Kind.TEXTS,
      "COLUMN",
      "Without a formula, use only these columns, in this order, whatever other role they have."),
  EXCLUDE(Kind.TEXTS, "COLUMN", "Leave these columns out, also of a formula's dot."),
  CATEGORICAL(Kind.TEXTS, "COLUMN", "Make each value of these columns a level, as for a postcode."),
  HASH(
      Kind.TEXTS,
      "COLUMN[:N]",
      "Hash the levels of these columns into N features. Default: 16384."),
  MISSING(
      Kind.TEXT, "WHAT", "For missing cells: error (default), drop the row, or fill in the mean."),
  BY(
      Kind.REPEATED,
      "KEY[:SLOPES]",
      "Give each level of this column its own intercept, and its own slopes on the features named"
          + " after the colon, or on all for *."),
  BY_LAMBDA(
      Kind.NUMBERS,
      "L",
      "The ridge on the levels: one value, or one for each term. Default: estimated."),
  ML(Kind.FLAG, "", "Estimate a formula's random effects by maximum likelihood, and not by REML."),
  LOSS(
      Kind.TEXT,
      "LOSS",
      "squared, huber, quantile, poisson, gamma, tweedie, negative-binomial, cox, weibull,"
          + " logistic, multinomial, hinge or squared-hinge. Default: squared; for a label of words"
          + " logistic or multinomial; for cbind logistic; and for Surv cox."),
  HUBER_DELTA(Kind.NUMBER, "D", "Where the huber loss turns linear. Default: 1."),
  QUANTILE(Kind.NUMBER, "Q", "The quantile of the quantile loss. Default: 0.5."),
  POWER(Kind.NUMBER, "P", "The power of the tweedie loss, between 1 and 2. Default: 1.5."),
  THETA(
      Kind.NUMBER,
      "T",
      "The theta of the negative-binomial loss; the variance is mean + mean^2/T. Default: estimated"
          + " with a formula, and else 1."),
  L1_RATIO(
      Kind.NUMBER, "A", "1 is the lasso (default), 0 is ridge, and between is the elastic net."),
  GROUPS(Kind.TEXT, "FILE", "CSV of feature,group: features that enter the model together."),
  PENALTY_FACTORS(Kind.TEXT, "FILE", "CSV of feature,factor; 0 leaves a feature free."),
  FUSED(
      Kind.NUMBER,
      "F",
      "Without a formula, the penalty on differences of neighbouring coefficients."),
  LOWER(Kind.NUMBER, "X", "A lower bound on every coefficient."),
  UPPER(Kind.NUMBER, "X", "An upper bound on every coefficient."),
  CONSTRAINTS(
      Kind.TEXT, "FILE", "CSV of feature names, lower, upper: a linear constraint in each row."),
  NO_STANDARDIZE(Kind.FLAG, "", "Penalize the coefficients in the data's own units."),
  NO_INTERCEPT(Kind.FLAG, "", "Fit no intercept."),
  LAMBDA(
      Kind.NUMBER,
      "L",
      "The strength of the penalty. Default: 0 with a formula, keys or errors; else 5-fold"
          + " cross-validation chooses."),
  PATH(Kind.FLAG, "", "Fit a falling series of lambdas, from the one that gives the empty model."),
  PATH_LENGTH(Kind.COUNT, "N", "The number of lambdas. Default: 100."),
  PATH_RATIO(
      Kind.NUMBER, "R", "The last lambda over the first. Default: 1e-4, or 1e-2 for wide data."),
  CV(Kind.COUNT, "FOLDS", "Choose from the path by cross-validation."),
  SEED(Kind.SEED, "N", "Seeds the folds. Default: 0."),
  ONE_STANDARD_ERROR(
      Kind.FLAG, "", "Keep the model of the largest lambda within one standard error of the best."),
  ERRORS(
      Kind.TEXT,
      "KIND",
      "The standard errors: none, model, robust or clustered. Default: model for a formula whose"
          + " fit can have them, and else none."),
  STANDARD_ERRORS(
      Kind.FLAG, "", "The same as model errors, which are those of R's glm. Lambda is then 0."),
  ROBUST(Kind.FLAG, "", "The same as robust errors, which hold if the model's variance is wrong."),
  CLUSTER(
      Kind.TEXT,
      "KEY[,KEY]",
      "Errors that hold if the rows of one level of this column, or of either of two, are"
          + " correlated."),
  EVENT(
      Kind.TEXT,
      "COLUMN",
      "For the cox and weibull losses: 1 where the time, which is the label, ended in the event,"
          + " and 0 where it was censored; or 2 and 1."),
  TIES(Kind.TEXT, "efron|breslow", "How events at one time are compared. Default: efron."),
  STRATA(Kind.TEXT, "COLUMN", "Each level of this column has its own baseline hazard."),
  START(Kind.TEXT, "MODEL", "Begin at an earlier model, matched by name. The optimum is the same."),
  SPLIT(Kind.TEXT, "HOW", "auto (default), rows or columns."),
  METHOD(Kind.TEXT, "METHOD", "A method of docs/methods.md. Default: chosen for the problem."),
  PARAM(
      Kind.REPEATED, "NAME=VALUE", "A parameter of the method, such as beta=0.5. May be repeated."),
  PLAIN(Kind.FLAG, "", "The paper's iteration exactly: no scaling, adaptation or acceleration."),
  TOL(Kind.NUMBER, "T", "The relative tolerance. Default: 1e-6."),
  MAX_ITER(Kind.COUNT, "N", "Stop after this many iterations."),
  TIME_LIMIT(Kind.TEXT, "TIME", "Stop after this long: seconds, or such as 90s, 15m or 2h."),
  CHECKPOINT(Kind.TEXT, "DIR", "Save progress there. The same command resumes from it."),
  CHECKPOINT_INTERVAL(Kind.TEXT, "TIME", "How often to save it. Default: 60s."),
  ENGINE(Kind.TEXT, "ENGINE", "auto (default), local or spark."),
  BLOCKS(
      Kind.COUNT, "K", "The number of blocks. Default: from the cores and the size of the input.");

  /** What a value is. On the command line, commas part {@code TEXTS} and {@code NUMBERS}. */
  public enum Kind {
    TEXT,
    NUMBER,
    COUNT,
    SEED,
    FLAG,
    TEXTS,
    REPEATED,
    NUMBERS
  }

  /** Those that every solving command has. */
  public static final Set<Setting> OF_METHOD =
      Collections.unmodifiableSet(EnumSet.range(METHOD, CHECKPOINT_INTERVAL));

  /** Those that only a fit has. */
  public static final Set<Setting> OF_MODEL =
      Collections.unmodifiableSet(EnumSet.range(FORMULA, SPLIT));

  private final Kind kind;
  private final String label;
  private final String description;

  Setting(Kind kind, String label, String description) {
    this.kind = kind;
    this.label = label;
    this.description = description;
  }

  /** By any interface's spelling. */
  public static Setting named(String name) {
    UnaryOperator<String> bare = text -> text.replaceAll("[-_]", "").toLowerCase(Locale.ROOT);
    return Arrays.stream(values())
        .filter(
            setting ->
                bare.apply(setting.name()).equals(bare.apply(name)) || setting.param().equals(name))
        .findAny()
        .orElseThrow(
            () ->
                Checks.invalid(
                    "a fit has no option {}. The nearest are {}",
                    Names.quote(name),
                    Names.nearest(name, Arrays.stream(values()).map(Setting::keyword).toList())));
  }

  public Kind kind() {
    return kind;
  }

  /** Of its value, in the command line's help. */
  public String label() {
    return label;
  }

  public String description() {
    return description;
  }

  /** On the command line. */
  public String option() {
    return "--" + Names.of(this);
  }

  /** In Python, where lambda is a word of the language. */
  public String keyword() {
    return name().toLowerCase(Locale.ROOT) + (this == LAMBDA ? "_" : "");
  }

  /** In Spark ML. */
  public String param() {
    return this == LAMBDA
        ? "regParam"
        : Pattern.compile("-(.)")
            .matcher(Names.of(this))
            .replaceAll(next -> next.group(1).toUpperCase(Locale.ROOT));
  }

  /** The words that it takes, if it takes only some. */
  public List<String> choices() {
    Enum<?>[] constants =
        switch (this) {
          case MISSING -> Roles.Missing.values();
          case LOSS -> Families.values();
          case ERRORS -> Errors.values();
          case SPLIT -> Split.values();
          case ENGINE -> EngineChoice.values();
          case METHOD -> MethodKind.values();
          default -> new Enum<?>[0];
        };
    return Stream.concat(
            Arrays.stream(constants).map(Names::of),
            Stream.of(NewtonAlm.NAME).filter(any -> this == METHOD))
        .toList();
  }
}
