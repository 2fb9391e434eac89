package io.proxark.fit;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.control.Options;
import io.proxark.internal.check.Names;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.fit.EngineChoice;
import io.proxark.internal.fit.FitOptions;
import io.proxark.internal.fit.FitOutput;
import io.proxark.internal.fit.FitResult;
import io.proxark.internal.fit.MethodSettings;
import io.proxark.internal.fit.Setting;
import io.proxark.internal.fit.Settings;
import io.proxark.internal.frames.KeptTables;
import io.proxark.internal.frames.Keywords;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.objective.Earlier;
import io.proxark.internal.text.Json;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * A model to be fitted: a formula, and any of the options of {@code proxark fit}. It is immutable;
 * each {@code with} returns a copy.
 *
 * <pre>{@code
 * Fitted fitted =
 *     FitSpec.of("claims ~ ns(age, 4) + region + offset(log(years))")
 *         .with("loss", "poisson")
 *         .with("errors", "robust")
 *         .fit(policies);
 * }</pre>
 */
public final class FitSpec {
  private final Settings settings;
  private final Options options;
  private final @Nullable Fitted start;

  private FitSpec(Settings settings, Options options, @Nullable Fitted start) {
    this.settings = settings;
    this.options = options;
    this.start = start;
  }

  /**
   * {@return the model of a formula, with the default options}
   *
   * @param formula as R writes it; null to choose the columns by options
   */
  public static FitSpec of(@Nullable String formula) {
    return new FitSpec(Settings.NONE.with(Setting.FORMULA, formula), Options.defaults(), null);
  }

  /**
   * {@return a copy with an option set}
   *
   * @param option its name, such as {@code l1-ratio}, {@code l1_ratio} or {@code l1Ratio}
   * @param value text, a number, a truth value, or a list or an array of those; null for the
   *     default
   */
  public FitSpec with(String option, @Nullable Object value) {
    return Keywords.around(
        () -> new FitSpec(settings.with(Setting.named(option), value), options, start));
  }

  /**
   * {@return a copy with these settings of the solve, wherever no option gives one}
   *
   * @param others they also say who hears of progress and of warnings, and who may stop the fit
   */
  public FitSpec withOptions(Options others) {
    return new FitSpec(settings, others, start);
  }

  /**
   * {@return a copy that begins at an earlier model, and reaches the same optimum}
   *
   * @param earlier its features, levels and variances are matched by name
   */
  public FitSpec startingFrom(Fitted earlier) {
    return new FitSpec(settings, options, earlier);
  }

  /** {@return the options that are set, as a JSON object} */
  public String toJson() {
    ObjectNode json = Json.object();
    settings.given().forEach((setting, value) -> json.set(Names.of(setting), Json.ofAny(value)));
    return Json.compact(json);
  }

  /**
   * {@return the model that a JSON object of options states}
   *
   * @param text as {@link #toJson} gives it
   */
  public static FitSpec fromJson(String text) {
    FitSpec spec = of(null);
    for (Map.Entry<String, @Nullable Object> option :
        Json.parse(text, "the options").toMap().entrySet()) {
      spec = spec.with(option.getKey(), option.getValue());
    }
    return spec;
  }

  /**
   * {@return the fitted model, with its certificate}
   *
   * @param data it is read twice unless all features are plain numbers, so cache one that is costly
   *     to compute
   */
  public Fitted fit(Dataset<?> data) {
    return Keywords.around(() -> run(data));
  }

  private Fitted run(Dataset<?> data) {
    FitOptions stated = new FitOptions(settings);
    SparkSession spark = data.sparkSession();
    Storage storage = new Storage(spark.sessionState().newHadoopConf());
    Earlier earlier = start != null ? start.earlier() : stated.start(storage.unlisted());
    SparkPlatform platform = new SparkPlatform(spark.sparkContext());
    Keywords advisor = new Keywords(options.warnings());
    MethodSettings method = new MethodSettings(settings);
    Loop loop =
        new Loop(
            method.over(options).withWarnings(advisor::warn),
            platform.meter(),
            false,
            method.checkpoints(storage, identity(), advisor::note));
    Table table =
        new FrameTable(
            data, "the data", platform, Blocking.on(platform, settings.count(Setting.BLOCKS)));
    KeptTables tables = new KeptTables(spark);
    FitResult fit =
        stated
            .job(
                table,
                storage,
                earlier,
                EngineChoice.named(settings.text(Setting.ENGINE, "auto")),
                advisor)
            .run(loop, tables, advisor);
    FitOutput output = FitOutput.of(fit, platform.meter());
    output.result().set("notes", Json.of(advisor.notes()));
    output.result().set("warnings", Json.of(advisor.warnings()));
    return new Fitted(output, tables);
  }

  /** The options that make this the problem that it is. */
  private Map<String, String> identity() {
    Map<String, String> identity = new TreeMap<>(Map.of("the command", "fit"));
    settings.given().entrySet().stream()
        .filter(option -> !MethodSettings.isIncidental(option.getKey()))
        .forEach(option -> identity.put(option.getKey().option(), option.getValue().toString()));
    return identity;
  }

  @Override
  public String toString() {
    return toJson();
  }
}
