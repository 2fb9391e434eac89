package io.proxark.internal.objective;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.loss.Cox;
import io.proxark.internal.loss.Family;
import io.proxark.internal.loss.Weibull;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.Keying;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.model.Traits;
import io.proxark.internal.terms.Schema;

/** The one place that knows which objective a model has. */
public final class Objectives {
  private Objectives() {}

  /** How the table is read for this loss. */
  public static Schema reading(Schema schema, Family loss) {
    return loss instanceof Weibull ? Lifetimes.reading(schema) : schema;
  }

  /** Readies rows that were read so, and returns the model that is fitted to them. */
  public static ModelSpec prepare(TrainingData data, ModelSpec spec) {
    return spec.loss() instanceof Weibull ? Lifetimes.prepare(data, spec) : spec;
  }

  /** Readies rows that have been arranged by their keys. */
  public static void arranged(TrainingData data, ModelSpec spec) {
    if (requireNonNull(data.keying()).absorbs()) {
      data.prune(spec.loss());
    }
  }

  public static Traits traits(Design design) {
    Keying keying = design.data().keying();
    if (design.family().link().hasSurvival()) {
      require(
          keying == null,
          "a model of survival takes no keys. With the cox loss, strata give each level its own"
              + " baseline hazard");
      boolean cox = design.family() instanceof Cox;
      return new Traits(
          false,
          cox,
          false,
          cox ? "the cox loss is no sum over rows" : "the weibull loss has a term for its scale");
    }
    return new Traits(
        keying != null,
        false,
        design.spec().estimatesTheta() || (keying != null && keying.estimates()),
        keying != null && keying.absorbs() ? "absorbed effects have no ridge" : null);
  }

  /** The rows must be arranged as its traits ask. */
  public static Objective of(Ground ground) {
    Design design = ground.design();
    Keying keying = design.data().keying();
    if (design.family() instanceof Cox) {
      return new PartialLikelihood(ground);
    } else if (design.family() instanceof Weibull) {
      return new Lifetimes(ground);
    }
    if (keying == null) {
      return new RowSum(ground, design.family());
    }
    return keying.absorbs()
        ? new AbsorbedEffects(ground, design.family())
        : RandomEffects.of(ground, keying);
  }
}
