package io.proxark.internal.fit;

import io.proxark.internal.data.Moments;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.terms.Term;
import io.proxark.internal.terms.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Adds to a model what its terms ask of their coefficients: base levels, chains and directions. */
final class Restraints {
  private Restraints() {}

  /** {@code penalized} says whether λ may be above 0. */
  static ModelSpec of(ModelSpec spec, Schema schema, TrainingData data, boolean penalized) {
    int count = data.features().count();
    int[] starts = Terms.starts(schema.terms());
    ModelSpec found = spec.within(bases(spec, schema, data, penalized), count, 0, 0);
    double[] chains = new double[count];
    for (Map.Entry<Integer, Schema.Shape> shaped :
        new TreeMap<>(schema.source().shapes()).entrySet()) {
      int first = starts[shaped.getKey()];
      Term term = schema.terms().get(shaped.getKey());
      Schema.Shape shape = shaped.getValue();
      Arrays.fill(chains, first, Math.max(first, first + term.width() - 1), shape.fused());
      found =
          shape.direction() == 0 ? found : directed(found, term, first, count, shape.direction());
    }
    return Vectors.nonzeros(chains) == 0 ? found : found.withChains(chains);
  }

  /**
   * The levels of a factor add up to the intercept, so if nothing else settles them at this λ, the
   * base is held at 0, as in R. Without an intercept, one such factor stands for it.
   */
  private static int[] bases(ModelSpec spec, Schema schema, TrainingData data, boolean penalized) {
    Moments moments = data.summary().features();
    int[] starts = Terms.starts(schema.terms());
    IntStream.Builder held = IntStream.builder();
    boolean spanned = spec.intercept();
    for (int t = 0;
        t < schema.terms().size()
            && schema.vector() == null
            && !spec.isBounded()
            && !spec.isCoupled();
        t++) {
      int first = starts[t];
      Term term = schema.terms().get(t);
      if (!penalized
          || IntStream.range(first, starts[t + 1])
              .allMatch(f -> spec.penaltyFactors().at(f) == 0)) {
        if (spanned || !term.hasLevels()) {
          Arrays.stream(
                  term.redundant(
                      f -> moments.means()[first + f] != 0 || moments.squares()[first + f] > 0))
              .forEach(f -> held.add(first + f));
        }
        spanned |= term.hasLevels();
      }
    }
    return held.build().toArray();
  }

  /** A limit on one coefficient is a bound, which holds exactly. */
  private static ModelSpec directed(
      ModelSpec spec, Term term, int first, int count, int direction) {
    ModelSpec found = spec;
    List<ModelSpec.Constraint> limits = new ArrayList<>(spec.constraints());
    for (Term.Contrast rise : term.rises()) {
      int[] features = Arrays.stream(rise.features()).map(f -> first + f).toArray();
      double[] weights = Vectors.times(direction, rise.weights());
      if (features.length > 1) {
        limits.add(new ModelSpec.Constraint(features, weights, 0, Double.POSITIVE_INFINITY));
      } else if (weights[0] > 0) {
        found = found.within(features, count, 0, Double.POSITIVE_INFINITY);
      } else {
        found = found.within(features, count, Double.NEGATIVE_INFINITY, 0);
      }
    }
    return found.coupledBy(spec.fused(), limits);
  }
}
