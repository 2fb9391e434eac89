package io.proxark.internal.loss;

import io.proxark.internal.check.Names;
import java.util.Locale;
import java.util.function.DoubleFunction;

/** The losses of {@code fit}, by name. */
public enum Families {
  SQUARED(none -> new Squared()),
  HUBER(Huber::new),
  QUANTILE(Quantile::new),
  POISSON(none -> new Poisson()),
  GAMMA(none -> new Gamma()),
  TWEEDIE(Tweedie::new),
  NEGATIVE_BINOMIAL(NegativeBinomial::new),
  COX(Cox::new),
  WEIBULL(Weibull::new),
  LOGISTIC(none -> new Logistic()),
  BINOMIAL(Binomial::new),
  MULTINOMIAL(none -> new Multinomial()),
  HINGE(none -> new Hinge()),
  SQUARED_HINGE(none -> new SquaredHinge());

  @SuppressWarnings("ImmutableEnumChecker") // A constructor.
  private final DoubleFunction<Family> maker;

  Families(DoubleFunction<Family> maker) {
    this.maker = maker;
  }

  /** As the command line spells it, or in camel case. */
  public static Families named(String name) {
    return Names.choose("loss", hyphenated(name), values());
  }

  public static String nameOf(Family family) {
    return hyphenated(family.getClass().getSimpleName()).toLowerCase(Locale.ROOT);
  }

  private static String hyphenated(String camelCase) {
    return camelCase.replaceAll("(?<=[a-z])(?=[A-Z])", "-");
  }

  /** A loss without a parameter ignores it. */
  public Family with(double parameter) {
    return maker.apply(parameter);
  }
}
