package io.proxark.internal.survival;

import io.proxark.internal.data.Examples;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.text.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A block's part of the baseline hazards of a fitted Cox model. Each stratum is centred: its
 * baseline is that of a row with its weighted mean η.
 *
 * @param intercepts for the strata that begin in this block, what centres their η once the mean of
 *     all rows is taken off
 * @param steps by stratum and rising time
 */
public record Baseline(LevelTable intercepts, List<Step> steps) {
  /** A time with events, and the cumulative hazard up to it. */
  public record Step(String stratum, double time, double hazard) {}

  /** The steps, each named by its stratum. */
  public LevelTable table() {
    return new LevelTable(
        Texts.of(steps.stream().map(Step::stratum).toList()),
        DenseMatrix.of(
            steps.size(), 2, (k, j) -> j == 0 ? steps.get(k).time : steps.get(k).hazard));
  }

  /** Gives that of each block. It takes three rounds to make. */
  public static Round.Task<Examples, Baseline> of(
      Rounds<Examples> rows, CoxLoss.Spec spec, double[] x) {
    RiskSets.Question question = spec.at(x);
    CoxLoss.Carries carries = CoxLoss.Carries.of(rows, question, new int[0]);
    List<List<Edge>> ends =
        rows.run(
            Round.list(
                "centre the strata",
                (block, memory) -> ends(question.on(block, memory, Scaled.NONE))));
    List<Scaled> before = Edge.carries(ends.stream().map(both -> both.get(0)).toList());
    List<Scaled> after = Edge.carriesBack(ends.stream().map(both -> both.get(1)).toList());
    return (block, memory) -> {
      int k = memory.block();
      return block.count() == 0
          ? new Baseline(LevelTable.empty(1), List.of())
          : of(
              carries.on(question, block, memory),
              carries.hazards().get(k),
              before.get(k),
              after.get(k));
    };
  }

  /** By stratum, Σ w and Σ w·η. */
  private static double[][] totals(RiskSets sets) {
    double[][] totals = new double[Timeline.strata(sets.block).levels().count()][2];
    for (int row = 0; row < sets.eta.length; row++) {
      double weight = Math.max(0, sets.weights[row]);
      totals[sets.strata[row]][0] += weight;
      totals[sets.strata[row]][1] += weight * sets.eta[row];
    }
    return totals;
  }

  /** The totals of the last stratum, and those of the first. */
  private static List<Edge> ends(RiskSets sets) {
    int last = sets.eta.length - 1;
    if (last < 0) {
      return List.of(Edge.NONE, Edge.NONE);
    }
    double[][] totals = totals(sets);
    return List.of(
        sets.edge(0, last, new Scaled(0, totals[sets.strata[last]])),
        sets.edge(last, 0, new Scaled(0, totals[sets.strata[0]])));
  }

  private static Baseline of(RiskSets sets, Scaled earlier, Scaled before, Scaled after) {
    double[][] totals = totals(sets);
    Vectors.addTo(totals[sets.strata[0]], 1, before.at(0, 2));
    Vectors.addTo(totals[sets.strata[sets.strata.length - 1]], 1, after.at(0, 2));
    double[] centres = Vectors.of(totals.length, s -> Vectors.ratio(totals[s][1], totals[s][0]));
    double[] hazards = sets.cumulative(earlier, false);
    Texts names = Timeline.strata(sets.block).levels();
    List<Step> steps = new ArrayList<>();
    sets.forEach(
        tie -> {
          if (tie.events > 0) {
            int stratum = sets.strata[tie.from];
            steps.add(
                new Step(
                    names.get(stratum),
                    sets.block.labels()[tie.from],
                    hazards[tie.from] * Math.exp(centres[stratum] - sets.levels[tie.from])));
          }
        });
    Collections.reverse(steps);
    return new Baseline(
        new LevelTable(names, DenseMatrix.of(centres.length, 1, (s, j) -> 0 - centres[s]))
            .select(Vectors.where(centres.length, s -> s != sets.strata[0] || before.isEmpty())),
        steps);
  }
}
