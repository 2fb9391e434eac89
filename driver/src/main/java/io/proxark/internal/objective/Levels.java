package io.proxark.internal.objective;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.data.Moments;
import io.proxark.internal.data.Response;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.keys.KeyedLoss;
import io.proxark.internal.keys.Layout;
import io.proxark.internal.keys.LevelPrior;
import io.proxark.internal.keys.LevelRows;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.keys.Projection;
import io.proxark.internal.keys.SparseSchur;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Family;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.model.Keying;
import io.proxark.internal.newton.Schedule;
import io.proxark.internal.round.Round;
import io.proxark.internal.rows.Standardization;
import io.proxark.internal.stored.KeyTerms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A sum over rows with coefficients by key, of which the blocks minimize their own levels out. */
abstract class Levels extends RowSum {
  /**
   * The numbers that the driver takes for the links of a sparse Schur complement, and again for its
   * border.
   */
  private static final double MOST_FORMED = 8e6;

  final Keying keying;
  final Layout layout;
  final LevelPrior prior;

  /** By fold, and −1 for all rows. */
  private final Map<Integer, Double> weights = new HashMap<>();

  private final KeyedLoss.LastHessian last;

  Levels(Ground ground, Family family, LevelPrior prior, KeyedLoss.LastHessian last) {
    super(ground, family);
    this.last = last;
    this.keying = requireNonNull(design.data().keying());
    this.layout = keying.layout();
    this.prior = prior;
    weights.put(-1, ground.weight());
  }

  @Override
  public KeyedLoss.Spec term(@Nullable Fold fold) {
    double weight =
        weights.computeIfAbsent(
            fold == null ? -1 : fold.index(),
            index ->
                ground
                    .sum(
                        "weigh the fold",
                        (block, memory) ->
                            new double[] {
                              Vectors.sum(requireNonNull(fold).weights(block, memory))
                            })[0]);
    // With more links than rows, a product on the blocks is as quick, and the keys are mostly well
    // connected.
    boolean forms =
        design.units().outputs() == 1
            && keying.links() <= Math.min(MOST_FORMED, (double) design.data().summary().rows())
            && (double) SparseSchur.border(layout).length * layout.width() <= MOST_FORMED;
    return new KeyedLoss.Spec(
        ground.loss(family(), fold),
        layout,
        prior,
        keying.sizes(),
        weight,
        design.curvature(),
        forms,
        fold == null ? last : new KeyedLoss.LastHessian());
  }

  KeyedLoss loss() {
    return term(null).over(ground.rows(), ground.budget(), new Schedule(design.shape()), 0);
  }

  /** With the ridge of the held levels. */
  @Override
  public CoefficientPenalty penalty(CoefficientPenalty shared) {
    Standardization units = design.units();
    int[] variables = layout.variables(units.outputs());
    int[] terms = layout.termsOfColumns();
    double[] l2 = shared.l2().clone();
    BitSet rigid = new BitSet();
    for (int slot = 0; slot < variables.length; slot++) {
      double strength = prior.strengths()[terms[slot / units.outputs()]];
      l2[variables[slot]] +=
          strength / Math.pow(units.scales()[variables[slot] % units.width()], 2);
      rigid.set(variables[slot], strength == LevelPrior.RIGID);
    }
    return shared.withRidge(l2).holding(rigid::get);
  }

  boolean isShared(int variable) {
    int column = variable % layout.width();
    return column < layout.first() || column == layout.width() - 1;
  }

  @Override
  Round.Task<Examples, double[][]> predictors(Trained fit) {
    return term(fit.fold()).predictors(fit.x());
  }

  /** A held-out row has the coefficients that its levels get from the other rows alone. */
  @Override
  public double[] heldOut(Fold training, List<double[]> models) {
    List<Round.Task<Examples, double[][]>> predictors =
        models.stream().map(x -> predictors(new Trained(training, x))).toList();
    Fold rest = training.complement();
    Response response = design.response();
    RowLoss loss = family().rowLoss(design.units().outputs(), 1, 0);
    return ground.sum(
        "validate",
        (block, memory) -> {
          double[] own = rest.weights(block, memory);
          double[] sums = new double[2 * predictors.size()];
          RowLoss.Terms terms = new RowLoss.Terms(loss.outputs());
          for (int k = 0; k < predictors.size(); k++) {
            double[][] eta = predictors.get(k).run(block, memory);
            for (int row : Vectors.support(own)) {
              loss.evaluate(
                  response.of(block.labels()[row]),
                  Vectors.of(eta.length, c -> eta[c][row]),
                  0,
                  terms);
              sums[2 * k] += own[row];
              sums[2 * k + 1] += own[row] * terms.value;
            }
          }
          return sums;
        });
  }

  Projection project(double[] x, int[] shared, double accuracy) {
    return Projection.of(
        loss(), penalty(design.penalty(0)), x, shared, ground.budget().largestHessian(), accuracy);
  }

  /** The moments of each key's levels, in one round. */
  List<Moments> moments(LevelRows levels) {
    Round.Task<Examples, LevelTable> own = levels.own();
    Moments ofBlocks =
        ground
            .rows()
            .run(
                Round.<Examples, Moments>of(
                    "spread of the levels",
                    (block, memory) -> own.run(block, memory).moments(),
                    Moments::merge));
    return IntStream.range(0, layout.keys())
        .mapToObj(
            key -> {
              Moments held = levels.held(key, keying.held().get(key)).moments();
              return key == layout.own() ? held.merge(ofBlocks) : held;
            })
        .toList();
  }

  /** By term, the deviation of the levels' coefficients, pooled over the outputs. */
  double[] observed(List<Moments> moments) {
    int outputs = design.units().outputs();
    return moments.stream()
        .flatMapToDouble(
            key ->
                IntStream.range(0, key.squares().length / outputs)
                    .mapToDouble(
                        t ->
                            Math.sqrt(
                                Vectors.sum(
                                        Arrays.copyOfRange(
                                            key.squares(), t * outputs, (t + 1) * outputs))
                                    / (outputs * key.weight()))))
        .toArray();
  }

  double[] ofKey(double[] byTerm, int key) {
    return Arrays.copyOfRange(byTerm, layout.firstTerm(key), layout.firstTerm(key + 1));
  }

  /** Hands each key's levels over, with this taken off their first coefficient. */
  KeyReport keep(
      Keeper keeper, LevelRows levels, List<KeyTerms> terms, double[] centres, String origin) {
    List<String> outputs = design.model(levels.x()).outputNames();
    Round.Task<Examples, LevelTable> own = levels.own();
    List<LevelTable> extremes = new ArrayList<>();
    for (int key = 0; key < layout.keys(); key++) {
      double centre = centres[key];
      Keeper.Sheet sheet =
          new Keeper.Sheet(
              terms.get(key).folder(),
              terms.get(key).header(outputs),
              key == layout.own() ? (block, memory) -> own.run(block, memory).less(centre) : null,
              levels.held(key, keying.held().get(key)).less(centre),
              false);
      extremes.add(keeper.keep(ground.rows(), sheet).extremes());
    }
    return new KeyReport(
        keying.keys().stream().map(Keying.Counted::key).toList(), terms, extremes, origin);
  }

  /** What the b of a key's level are, given its u. */
  UnaryOperator<double[]> unmixed(int key) {
    return u -> u;
  }

  @Override
  public double[] withLevels(double[] shared, Earlier earlier) {
    Standardization units = design.units();
    int outputs = units.outputs();
    int[] variables = layout.variables(outputs);
    List<String> classes = design.model(shared).outputNames();
    double[] x = shared.clone();
    for (int key = 0; key < layout.keys(); key++) {
      Keying.Counted own = keying.keys().get(key);
      KeyTerms known = earlier.key(own.key().name()).orElse(null);
      if (known == null || key == layout.own()) {
        continue;
      }
      List<String> before = known.coefficients(earlier.model().outputs());
      int[] columns =
          KeyTerms.coefficients(own.terms(), classes).stream().mapToInt(before::indexOf).toArray();
      LevelTable table = earlier.levels().apply(known);
      int[] places = table.levels().find(keying.held().get(key).levels());
      UnaryOperator<double[]> unmixed = unmixed(key);
      int first = (layout.firstColumn(key) - layout.first()) * outputs;
      for (int level : Vectors.where(places.length, k -> places[k] >= 0)) {
        double[] b =
            unmixed.apply(
                Vectors.of(
                    columns.length,
                    a -> columns[a] < 0 ? 0 : table.values().get(places[level], columns[a])));
        for (int a = 0; a < b.length; a++) {
          int v = variables[first + level * b.length + a];
          x[v] = b[a] * units.scales()[v % units.width()];
        }
      }
    }
    return x;
  }
}
