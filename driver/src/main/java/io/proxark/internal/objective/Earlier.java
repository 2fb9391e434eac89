package io.proxark.internal.objective;

import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.stored.StoredModel;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;

/**
 * A model that a fit starts from.
 *
 * @param levels brings all those of one of its keys to the driver
 */
public record Earlier(StoredModel model, Function<KeyTerms, LevelTable> levels) {
  Optional<KeyTerms> key(String name) {
    return model.keys().stream().filter(key -> key.name().equals(name)).findAny();
  }

  /**
   * That of some terms of a key, over the dispersion; empty unless it has them all.
   *
   * @param weight that of the new rows, for a model that has only its strengths
   */
  Optional<DenseMatrix> covariance(String name, List<String> terms, double weight) {
    KeyTerms key =
        key(name)
            .filter(own -> own.terms().containsAll(terms) && own.strengths()[0] > 0)
            .orElse(null);
    if (key == null) {
      return Optional.empty();
    }
    List<Integer> groups = model.schema().keys().get(model.keys().indexOf(key)).groups();
    Map<List<Integer>, Double> correlations = new HashMap<>();
    for (int group : new TreeSet<>(groups)) {
      int[] members = Vectors.where(groups.size(), t -> groups.get(t) == group);
      for (int l = 1; l < members.length; l++) {
        for (int k = 0; k < l && correlations.size() < key.correlations().length; k++) {
          double correlation = key.correlations()[correlations.size()];
          correlations.put(
              List.of(members[k], members[l]), Double.isNaN(correlation) ? 0 : correlation);
        }
      }
    }
    int[] places = terms.stream().mapToInt(key.terms()::indexOf).toArray();
    double[] deviations =
        Vectors.of(
            places.length,
            k ->
                key.dispersion() > 0
                    ? key.deviations()[places[k]] / Math.sqrt(key.dispersion())
                    : Math.sqrt(1 / (weight * key.strengths()[places[k]])));
    return Optional.of(
            DenseMatrix.of(
                places.length,
                places.length,
                (k, l) ->
                    deviations[k]
                        * deviations[l]
                        * (k == l
                            ? 1
                            : correlations.getOrDefault(
                                List.of(
                                    Math.min(places[k], places[l]), Math.max(places[k], places[l])),
                                0.0))))
        .filter(matrix -> Double.isFinite(Vectors.sum(matrix.values())));
  }
}
