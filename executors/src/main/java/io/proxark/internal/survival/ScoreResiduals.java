package io.proxark.internal.survival;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.rows.Scores;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;

/**
 * The score residuals of a Cox model, weighted. With h the steps of the hazard and x̄ the mean of x
 * among those at risk, a row's is r·Σ h·(x − x̄) over the times up to its own, less w·(x − x̄) for
 * an event. Σ h·x̄, the drift, gathers by rising time, whereas x̄ does by falling time.
 *
 * @param drifts for each block, that of the blocks after it
 */
record ScoreResiduals(
    RiskSets.Question question, int[] columns, CoxLoss.Carries carries, List<Scaled> drifts)
    implements Scores {
  /** The times of about so many rows wait together for the way back, each with three vectors. */
  private static final int RUN = 1024;

  /**
   * The rows of one time.
   *
   * @param drift the time's own
   * @param spared the part of it that its events do not bear, by Efron
   * @param mean x̄, over its events
   */
  private record Time(int from, int to, double[] drift, double[] spared, double[] mean) {}

  /** It takes three rounds. */
  static ScoreResiduals of(Rounds<Examples> rows, RiskSets.Question question, int[] columns) {
    CoxLoss.Carries carries = CoxLoss.Carries.of(rows, question, columns);
    ScoreResiduals first = new ScoreResiduals(question, columns, carries, List.of());
    return new ScoreResiduals(
        question,
        columns,
        carries,
        Edge.carriesBack(
            rows.run(Round.list("drifts", (block, memory) -> first.drift(block, memory)))));
  }

  private Edge drift(Examples block, Memory memory) {
    RiskSets sets = carries.on(question, block, memory);
    Scaled sum = Scaled.NONE;
    for (Edge run : drifts(sets)) {
      sum = run.last() == Timeline.place(block, 0).stratum() ? sum.plus(run.sum()) : sum;
    }
    return block.count() == 0 ? Edge.NONE : sets.edge(block.count() - 1, 0, sum);
  }

  /** For each run, the drift of its first stratum. */
  private List<Edge> drifts(RiskSets sets) {
    List<Edge> edges = new ArrayList<>();
    forEachRun(
        sets,
        run -> {
          int top = run.get(0).from;
          double[] sum = new double[columns.length];
          run.forEach(time -> Vectors.addTo(sum, sets.rise(time.from, top), time.drift));
          edges.add(
              sets.edge(run.get(run.size() - 1).from, top, new Scaled(-sets.levels[top], sum)));
        });
    return edges;
  }

  private void forEachRun(RiskSets sets, Consumer<List<Time>> visitor) {
    Matrix.RowReader reader = sets.block.features().reader(new Columns(columns));
    int[] positions = new int[columns.length];
    double[] values = new double[columns.length];
    Pool atRisk = new Pool(sets.carried(columns.length + 1));
    Pool events = new Pool(new double[columns.length + 1]);
    List<Time> run = new ArrayList<>();
    sets.forEach(
        tie -> {
          atRisk.scale(tie.kept);
          events.scale(0);
          for (int row = tie.from; row < tie.to; row++) {
            int count = reader.read(row, positions, values);
            atRisk.add(sets.risks[row], positions, values, count);
            events.add(sets.isEvent(row) ? sets.risks[row] : 0, positions, values, count);
          }
          double each = tie.events == 0 ? 0 : 1 / tie.weight;
          run.add(
              new Time(
                  tie.from,
                  tie.to,
                  mixed(tie.second[0], atRisk, tie.second[1], events),
                  mixed(tie.second[1], atRisk, tie.second[2], events),
                  mixed(each * tie.first[0], atRisk, each * tie.first[1], events)));
          if (tie.to - run.get(0).from >= RUN || tie.to == sets.eta.length) {
            visitor.accept(run);
            run.clear();
          }
        });
  }

  private static double[] mixed(double whole, Pool atRisk, double part, Pool events) {
    return Vectors.addTo(Vectors.times(whole, atRisk.moments), -part, events.moments);
  }

  @Override
  public int order() {
    return columns.length;
  }

  @Override
  public boolean isDense() {
    return true;
  }

  @Override
  public void forEach(Examples block, Memory memory, Visitor visitor) {
    if (block.count() == 0) {
      return;
    }
    RiskSets sets = carries.on(question, block, memory);
    double[] hazards = sets.cumulative(carries.hazards().get(memory.block()), true);
    List<Edge> edges = drifts(sets);
    edges.add(sets.edge(block.count() - 1, block.count() - 1, drifts.get(memory.block())));
    Iterator<Scaled> earlier = Edge.carriesBack(edges).iterator();
    Matrix.RowReader reader = block.features().reader(new Columns(columns));
    int[] all = Columns.all(columns.length).indices();
    int[] positions = new int[columns.length];
    double[] values = new double[columns.length];
    forEachRun(
        sets,
        run -> {
          int before = run.get(run.size() - 1).from;
          double[] drift = earlier.next().at(-sets.levels[before], columns.length);
          for (int k = run.size() - 1; k >= 0; before = run.get(k--).from) {
            Time time = run.get(k);
            drift = Vectors.plus(time.drift, sets.rise(before, time.from), drift);
            for (int row = time.from; row < time.to; row++) {
              double risk = sets.risks[row];
              double event = sets.isEvent(row) ? sets.weights[row] : 0;
              double[] score = Vectors.times(-risk, drift);
              if (event > 0) {
                Vectors.addTo(Vectors.addTo(score, risk, time.spared), event, time.mean);
              }
              int count = reader.read(row, positions, values);
              Pool.add(risk * hazards[row] - event, positions, values, count, score);
              if (sets.weights[row] != 0) {
                visitor.visit(row, all, score, all.length);
              }
            }
          }
        });
  }
}
