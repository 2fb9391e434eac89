package io.proxark.ml;

import io.proxark.internal.fit.Setting;
import io.proxark.internal.fit.Settings;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.Stream;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;

/**
 * The Params of {@link ProxFormula}, which are the options of a fit. None has a default of its own.
 */
final class FormulaParams {
  /** The one that is no option. */
  static final String HANDLE = "handle";

  private FormulaParams() {}

  /** By name, as Spark lists them. */
  static Param<?>[] of(Params owner) {
    Param<String> handle =
        new Param<>(
            owner, HANDLE, "for proxark.fit alone: the name under which it follows the progress");
    return Stream.concat(
            Arrays.stream(Setting.values()).map(setting -> of(owner, setting)), Stream.of(handle))
        .sorted(Comparator.comparing(Param::name))
        .toArray(Param<?>[]::new);
  }

  private static Param<?> of(Params owner, Setting setting) {
    String uid = owner.uid();
    String name = setting.param();
    String doc = setting.description();
    return switch (setting.kind()) {
      case TEXT -> new Param<String>(uid, name, doc);
      case NUMBER -> new DoubleParam(uid, name, doc);
      case COUNT -> new IntParam(uid, name, doc);
      case SEED -> new LongParam(uid, name, doc);
      case FLAG -> new BooleanParam(uid, name, doc);
      case TEXTS, REPEATED -> new StringArrayParam(owner, name, doc);
      case NUMBERS -> new DoubleArrayParam(owner, name, doc);
    };
  }

  /** A value of any fitting type, as its Param holds it. */
  static Object held(Setting setting, Object value) {
    Settings one = Settings.NONE.with(setting, value);
    return switch (setting.kind()) {
      case TEXTS, REPEATED -> one.texts(setting).toArray(String[]::new);
      case NUMBERS -> one.numbers(setting);
      default -> one.given().getOrDefault(setting, false);
    };
  }
}
