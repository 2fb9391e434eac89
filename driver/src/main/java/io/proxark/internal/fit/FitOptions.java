package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.function.Values;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.Advisor;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.io.table.SchemaFinder;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.loss.Family;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.objective.Earlier;
import io.proxark.internal.objective.Errors;
import io.proxark.internal.objective.Objectives;
import io.proxark.internal.route.Plan;
import io.proxark.internal.route.Split;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.syntax.FormulaParser;
import io.proxark.internal.terms.Key;
import io.proxark.internal.terms.Schema;
import io.proxark.spi.InvalidInputException;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * A fit as its settings state it, for any table. It refuses at once what needs no data to be wrong.
 */
public final class FitOptions {
  static final String BIASED =
      "standard errors need a fit with no penalty, bound or constraint: those bias the estimates,"
          + " so the usual errors and p-values would mislead. Leave them out";

  private static final int DEFAULT_FOLDS = 5;
  private static final int LONGEST_PATH = 100_000;

  private final Settings settings;
  private final LossSettings losses;
  private final Roles roles;
  private final Errors errors;
  private final Selection selection;
  private final Split split;

  public FitOptions(Settings settings) {
    this.settings = settings;
    losses = new LossSettings(settings);
    roles = ColumnSettings.roles(settings, losses.target());
    errors = errors();
    selection = selection();
    split = Split.named(settings.text(Setting.SPLIT, "auto"));
    Plan.asked(new MethodSettings(settings).over(Options.defaults()));
    double ratio = settings.number(Setting.L1_RATIO, 1);
    require(ratio >= 0 && ratio <= 1, "--l1-ratio must lie between 0 and 1, but is {}", ratio);
    require(lower() <= upper(), "--lower {} must not be above --upper {}", lower(), upper());
    double fused = Checks.nonNegative("--fused", settings.number(Setting.FUSED, 0));
    boolean restrains =
        fused > 0
            || settings.has(Setting.CONSTRAINTS)
            || Double.isFinite(lower())
            || Double.isFinite(upper());
    require(!errors.areDemanded() || !(selection.lambda().orElse(1) > 0 || restrains), BIASED);
    require(
        !errors.areDemanded() || split != Split.COLUMNS, "standard errors need the split by rows");
    for (double strength : settings.numbers(Setting.BY_LAMBDA)) {
      require(strength > 0, "--by-lambda must be above 0, but is {}", strength);
    }
    if (roles.formula() != null) {
      FormulaParser.parse(roles.formula());
    }
  }

  private double lower() {
    return settings.number(Setting.LOWER, Double.NEGATIVE_INFINITY);
  }

  private double upper() {
    return settings.number(Setting.UPPER, Double.POSITIVE_INFINITY);
  }

  private Errors errors() {
    Errors implied =
        settings.has(Setting.CLUSTER)
            ? Errors.CLUSTERED
            : settings.has(Setting.ROBUST)
                ? Errors.ROBUST
                : settings.has(Setting.STANDARD_ERRORS)
                    ? Errors.MODEL
                    : settings.has(Setting.FORMULA) ? Errors.AUTO : Errors.NONE;
    Errors named =
        Names.choose(
            "kind of errors", settings.text(Setting.ERRORS, Names.of(implied)), Errors.values());
    require(
        !implied.areDemanded()
            || (named.areDemanded() && named.compareTo(implied) >= 0)
            || (named == Errors.ROBUST && implied == Errors.CLUSTERED),
        "--errors {} contradicts the option that asks for {} errors",
        Names.of(named),
        Names.of(implied));
    return implied.compareTo(named) > 0 && implied.areDemanded() ? implied : named;
  }

  private Selection selection() {
    boolean single =
        !settings.hasAny(
            Setting.PATH,
            Setting.CV,
            Setting.PATH_LENGTH,
            Setting.PATH_RATIO,
            Setting.ONE_STANDARD_ERROR);
    if (settings.has(Setting.LAMBDA)
        || (single && (settings.hasAny(Setting.FORMULA, Setting.BY) || errors.areDemanded()))) {
      require(
          single,
          "--lambda fixes one value, so it does not go with --path, --cv or their options. Leave"
              + " one out");
      return Selection.at(Checks.nonNegative("--lambda", settings.number(Setting.LAMBDA, 0)));
    }
    int folds = settings.count(Setting.CV).orElse(settings.has(Setting.PATH) ? 0 : DEFAULT_FOLDS);
    require(!settings.has(Setting.CV) || folds >= 2, "--cv needs at least 2 folds, not {}", folds);
    int length = settings.count(Setting.PATH_LENGTH).orElse(Selection.PATH_LENGTH);
    require(
        length >= 1 && length <= LONGEST_PATH,
        "--path-length must lie between 1 and {}, but is {}",
        LONGEST_PATH,
        length);
    OptionalDouble ratio =
        settings.has(Setting.PATH_RATIO)
            ? OptionalDouble.of(settings.number(Setting.PATH_RATIO, 0))
            : OptionalDouble.empty();
    ratio.ifPresent(
        value ->
            require(
                value > 0 && value < 1,
                "--path-ratio must be above 0 and below 1, but is {}",
                value));
    require(
        folds > 0 || !settings.has(Setting.ONE_STANDARD_ERROR), "--one-standard-error needs --cv");
    return new Selection(
        OptionalDouble.empty(),
        length,
        ratio,
        folds,
        settings.seed(),
        settings.has(Setting.ONE_STANDARD_ERROR));
  }

  /** The model of the folder that the settings name to start from; null for none. */
  public @Nullable Earlier start(Storage storage) {
    String location = settings.text(Setting.START);
    if (location == null) {
      return null;
    }
    ModelFolder folder = new ModelFolder(storage, location);
    StoredModel model = folder.read();
    return new Earlier(
        model,
        key -> {
          PartFiles files = folder.levels(model, key);
          return LevelTable.sum(
              files.list().stream().map(files::readLevels).toList(), files.header().size() - 1);
        });
  }

  /** Learns the table's terms, and gives the job that fits them. */
  public FitJob job(
      Table table, Storage storage, @Nullable Earlier start, EngineChoice engine, Advisor advisor) {
    SchemaFinder finder = new SchemaFinder(table, roles, advisor);
    Schema outline = finder.outline();
    Family loss = losses.before(outline);
    int clusters = outline.sides().clusters().size();
    require(clusters <= 2, "errors are clustered by one key or by two, and not by {}", clusters);
    require(
        clusters > 0 || errors != Errors.CLUSTERED,
        "clustered errors need --cluster, the key of the clusters");
    require(
        !settings.has(Setting.BY_LAMBDA) || !outline.keys().isEmpty(),
        "--by-lambda has no meaning without --by");
    Errors kind = clusters > 0 ? Errors.CLUSTERED : errors;
    Schema schema = finder.find();
    Schema reading = Objectives.reading(schema, loss);
    Packing.Purpose purpose =
        finder.classifies() ? Packing.Purpose.CLASSES : Packing.Purpose.of(loss);
    return new FitJob(
        settled -> {
          try {
            return Packing.of(table, reading, roles.missing(), purpose, advisor, settled);
          } catch (InvalidInputException first) {
            finder.explain();
            throw first;
          }
        },
        schema,
        new FitRequest(
            data ->
                spec(
                    losses.after(schema, finder.classifies(), data, advisor),
                    schema,
                    new FeatureFiles(storage, data.features())),
            selection,
            kind,
            settings.numbers(Setting.BY_LAMBDA),
            !settings.hasAny(Setting.ML, Setting.BY),
            start,
            new FitRequest.Placement(
                engine, kind.areDemanded() ? Split.ROWS : split, settings.count(Setting.BLOCKS)),
            true));
  }

  private ModelSpec spec(Family loss, Schema schema, FeatureFiles files) {
    // Where a shift changes nothing, the fit centres its features as it does for an intercept.
    boolean intercept =
        (schema.source().intercept() && !settings.has(Setting.NO_INTERCEPT))
            || loss.ignoresShifts()
            || schema.keys().stream().anyMatch(key -> key.role() == Key.Role.ABSORBED);
    String factors = settings.text(Setting.PENALTY_FACTORS);
    String groups = settings.text(Setting.GROUPS);
    String constraints = settings.text(Setting.CONSTRAINTS);
    return new ModelSpec(
        loss,
        settings.number(Setting.L1_RATIO, 1),
        !settings.has(Setting.NO_STANDARDIZE),
        intercept,
        Values.of(lower()),
        Values.of(upper()),
        factors == null ? Values.of(1) : files.factors(factors),
        groups == null ? List.of() : files.groups(groups),
        settings.number(Setting.FUSED, 0),
        constraints == null ? List.of() : files.constraints(constraints),
        new double[0],
        losses.estimatesTheta());
  }
}
