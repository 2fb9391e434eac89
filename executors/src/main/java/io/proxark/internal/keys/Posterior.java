package io.proxark.internal.keys;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.BlockDiagonal;
import io.proxark.internal.linalg.ConjugateGradient;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.round.Round;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.Standardization;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The levels given the data and the shared coefficients, by Laplace's approximation at a minimizer:
 * normal, with the precision ZᵀWZ + D. Its determinant over that of D is exp(c).
 */
public final class Posterior {
  /** The drift is a small part of the whole, so its Newton system is solved only this exactly. */
  private static final double ACCURACY = 1e-3;

  private static final int MOST_STEPS = 1000;

  /**
   * A loss with its parameter a little higher and a little lower, by this step of the logarithm.
   */
  public record Neighbours(RowLoss higher, RowLoss lower, double step) implements Serializable {
    /** The derivative of a row's weighted curvature, or else of its slope. */
    double change(OwnLevels owned, int row, RowLoss.Terms terms, boolean ofCurvature) {
      double y = owned.question.model().response().of(owned.rows.labels()[row]);
      double[] eta = {owned.eta[0][row]};
      double[] figure = ofCurvature ? terms.curvature : terms.slope;
      higher.evaluate(y, eta, 0, terms);
      double above = figure[0];
      lower.evaluate(y, eta, 0, terms);
      return owned.rows.weight(row) * (above - figure[0]) / (2 * step);
    }
  }

  /**
   * The slopes of the criterion, with the levels following.
   *
   * @param keys for the covariance of each key
   * @param shared those of c in the driver's variables, of which the shared ones count
   * @param parameter that of c in the logarithm of the loss's parameter
   */
  public record Slopes(List<Information> keys, double[] shared, double parameter) {}

  private final KeyedLoss loss;
  private final KeyedLoss.Spec spec;
  private final Layout layout;
  private final int outputs;
  private final double[] x;
  private final OwnLevels.Question question;
  private final Nests nests;

  /**
   * On the held slots, in the order of the nests: the Schur complement, D, and the inverse of their
   * sum.
   */
  private final BlockDiagonal hessian;

  private final double[] ridges;
  private final BlockDiagonal inverse;

  /**
   * It takes a round. The information is what W has for every row, in place of a curvature that
   * jumps; else NaN.
   */
  public Posterior(KeyedLoss loss, double[] x, double information, Nests nests) {
    this.loss = loss;
    this.x = x;
    this.nests = nests;
    spec = loss.spec();
    layout = spec.layout();
    outputs = spec.loss().units().outputs();
    question = spec.at(x, information);
    BlockDiagonal zeros = nests.zeros(layout, outputs);
    hessian =
        zeros.order() == 0
            ? zeros
            : zeros.with(
                sum(
                    "Hessian of the levels",
                    zeros.values().length,
                    (owned, memory) -> new Complement(owned).onLevels(nests)));
    ridges = placed(spec.ridges());
    inverse = hessian.inverse(ridges);
  }

  private double[] sum(String name, long size, Round.Task<OwnLevels, double[]> task) {
    return KeyedLoss.sum(loss.rows(), question, name, size, task);
  }

  private double[] placed(double[] bySlot) {
    double[] all = new double[bySlot.length];
    IntStream.range(0, all.length).forEach(slot -> all[nests.place(slot, outputs)] = bySlot[slot]);
    return all;
  }

  /** c, and Σ D b² over all levels, in one round. */
  public double[] determinantAndRidge() {
    double[] own =
        sum(
            "determinant",
            0,
            (owned, memory) -> {
              double sum = 0;
              for (int k = 0; k < owned.values.length; k++) {
                double pivot = owned.factors[k * owned.size + k % owned.size];
                sum +=
                    Math.log(
                        pivot * pivot / owned.question.ridges()[k % owned.size / owned.outputs]);
              }
              return new double[] {sum, 2 * owned.sums[0]};
            });
    double[] b = spec.ofSlots(x);
    return Vectors.plus(
        own,
        new double[] {
          hessian.logDeterminant(ridges), Vectors.dot(b, Vectors.times(spec.ridges(), b))
        });
  }

  /** Of the held level whose slots begin here, over the dispersion. */
  private double[] covariance(int slot, int size) {
    double[] entries = new double[size * size];
    Arrays.setAll(
        entries,
        k ->
            inverse.get(
                nests.place(slot + k / size, outputs), nests.place(slot + k % size, outputs)));
    return entries;
  }

  private int firstSlot(int key) {
    return (layout.firstColumn(key) - layout.first()) * outputs;
  }

  /**
   * In one round; and unless W is steady, those of one Newton system.
   *
   * @param pairs by key, as in {@link Information}
   * @param shared for REML, the {@link Projection#whitened} directions; else none
   * @param parameter null unless the loss's is estimated
   * @param penalty with the ridge of the held levels
   */
  public Slopes slopes(
      List<int[][]> pairs,
      List<double[]> shared,
      @Nullable Neighbours parameter,
      CoefficientPenalty penalty) {
    Standardization units = spec.loss().units();
    List<Information> keys = new ArrayList<>();
    for (int key = 0; key < layout.keys(); key++) {
      double[] own =
          Arrays.copyOfRange(
              spec.prior().strengths(), layout.firstTerm(key), layout.firstTerm(key + 1));
      keys.add(Information.empty(pairs.get(key), Vectors.times(spec.weight(), own), outputs));
    }
    int[][] ofOwn = pairs.get(layout.own());
    DenseMatrix directions = Projection.inData(shared, units);
    Nests groups = nests;
    double[] entries = inverse.values();
    double[] sums =
        sum(
            "degrees of freedom",
            question.isSteady() ? 0 : x.length,
            (owned, memory) ->
                new Leverage(owned, groups, entries).sums(ofOwn, directions, parameter));
    double[] total = keys.get(layout.own()).sums();
    System.arraycopy(sums, 0, total, 0, total.length);
    double[] b = spec.ofSlots(x);
    forEachHeld(
        (key, slot, size) -> {
          double[] covariance = covariance(slot, size);
          for (int k = 0; !shared.isEmpty() && k < covariance.length; k++) {
            int first = (layout.first() + slot) * shared.size();
            covariance[k] +=
                Vectors.dot(
                    directions.values(),
                    first + k / size * shared.size(),
                    directions.values(),
                    first + k % size * shared.size(),
                    shared.size());
          }
          keys.get(key).add(b, slot, covariance);
        });
    if (question.isSteady()) {
      return new Slopes(keys, new double[x.length], 0);
    }
    double slope = sums[total.length];
    double[] pull = units.gradient(1, sums, total.length + 1);
    if (layout.columns() > 0) {
      double[] adjoint = adjoint(pull, penalty);
      Coefficients move = units.coefficients(adjoint);
      double[] answer =
          sum("drift", x.length, (owned, memory) -> answer(owned, move, ofOwn, parameter));
      Vectors.addTo(total, 1, Arrays.copyOf(answer, total.length));
      slope += answer[total.length];
      Vectors.addTo(pull, -1, units.gradient(1, answer, total.length + 1));
      double[] moves = spec.ofSlots(adjoint);
      forEachHeld((key, slot, size) -> keys.get(key).addDrift(1, moves, b, slot));
    }
    return new Slopes(keys, pull, slope);
  }

  private interface HeldVisitor {
    void visit(int key, int slot, int size);
  }

  private void forEachHeld(HeldVisitor visitor) {
    for (int key = 0; key < layout.keys(); key++) {
      int size = layout.terms()[key] * outputs;
      for (int slot = firstSlot(key), end = firstSlot(key + 1); slot < end; slot += size) {
        visitor.visit(key, slot, size);
      }
    }
  }

  /** How the held levels answer a force, with the shared coefficients where they are. */
  private double[] adjoint(double[] force, CoefficientPenalty penalty) {
    int[] variables = layout.variables(outputs);
    Standardization units = spec.loss().units();
    if (nests.isWhole()) {
      double[] scales =
          Vectors.of(variables.length, slot -> units.scales()[variables[slot] % units.width()]);
      return Vectors.with(
          new double[x.length],
          variables,
          Vectors.times(
              scales, inverse.apply(Vectors.times(scales, Vectors.select(force, variables)))));
    }
    int[] free = Arrays.stream(variables).filter(v -> !penalty.isFixed(v)).sorted().toArray();
    LevelHessian products = loss.hessian(x);
    Metric metric = products.on(free);
    double[] ridge = Vectors.select(penalty.l2(), free);
    return Vectors.with(
        new double[x.length],
        free,
        ConjugateGradient.solve(
            v -> Vectors.addTo(metric.apply(v), 1, Vectors.times(ridge, v)),
            products.inverse(free, penalty.l2()),
            Vectors.times(1 / spec.weight(), Vectors.select(force, free)),
            ACCURACY,
            MOST_STEPS,
            length -> {}));
  }

  /**
   * What a move of the held levels adds to a block's sums, laid out as those of {@link Leverage}.
   */
  private static double[] answer(
      OwnLevels owned, Coefficients move, int[][] pairs, @Nullable Neighbours parameter) {
    Information found = Information.empty(pairs, owned.question.ridges(), owned.outputs);
    Complement complement = new Complement(owned);
    double[] own = new double[owned.values.length];
    double[] product = complement.eliminate(complement.bent(owned.forward(move)), own);
    double slope =
        drift(owned, found, -1, own, parameter == null ? null : owned.forward(move)[0], parameter);
    return Vectors.concat(Vectors.concat(found.sums(), new double[] {slope}), product);
  }

  /**
   * Adds the drift of own levels that move by a factor times these, and η by {@code held} too.
   * Returns the parameter's.
   */
  static double drift(
      OwnLevels owned,
      Information found,
      double factor,
      double[] moves,
      double @Nullable [] held,
      @Nullable Neighbours parameter) {
    for (int level = 0; level < owned.levels(); level++) {
      found.addDrift(factor, moves, owned.values, level * owned.size);
    }
    RowLoss.Terms terms = new RowLoss.Terms(1);
    double slope = 0;
    for (int row = 0; parameter != null && row < owned.rows.count(); row++) {
      double move =
          factor * owned.along(moves, owned.key.codes()[row], row, 0)
              + (held == null ? 0 : held[row]);
      slope -= owned.rows.weight(row) == 0 ? 0 : move * parameter.change(owned, row, terms, false);
    }
    return slope;
  }

  /**
   * By slot of a held level, and for a block by its own level, the covariance at this dispersion.
   */
  public LevelRows.Spread spread(double dispersion) {
    Nests groups = nests;
    double[] entries = inverse.values();
    return new LevelRows.Spread(
        (slot, size) -> DenseMatrix.square(Vectors.times(dispersion, covariance(slot, size))),
        (owned, memory) -> {
          Leverage leverage = new Leverage(owned, groups, entries);
          return level ->
              DenseMatrix.square(Vectors.times(dispersion, leverage.covariance(level).values()));
        });
  }
}
