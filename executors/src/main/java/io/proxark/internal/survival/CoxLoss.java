package io.proxark.internal.survival;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.Duality;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.Schedule;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.rows.DataTerm;
import io.proxark.internal.rows.Scores;
import io.proxark.internal.rows.Standardization;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Minus the log partial likelihood, over the weight of the rows. A point takes three rounds: one
 * for the risk of the later times, one for the hazard of the earlier ones, and one for the sums.
 */
public final class CoxLoss implements DataTerm {
  /**
   * The weight, the loss, its least, the squared slopes, the expected events, and those among them
   * that fall on rows which had no event then.
   */
  private static final int SCALARS = 6;

  /**
   * With no more than this share of the events left to explain, the model parts them all from the
   * rest.
   */
  private static final double SEPARATED = 1e-8;

  /** The length of the move whose change of the gradient is a product with the Hessian. */
  private static final double DIFFERENCE = 1e-6;

  /**
   * The model, and the rows that count.
   *
   * @param fold null for all rows
   * @param offset the mean one, which is taken off so that the mean η is 0
   */
  public record Spec(Standardization units, boolean efron, @Nullable Fold fold, double offset)
      implements DataTerm.Spec {
    @Override
    public CoxLoss over(Rounds<Examples> rows, Budget budget, Schedule schedule, double weight) {
      return new CoxLoss(rows, this);
    }

    RiskSets.Question at(double[] x) {
      return new RiskSets.Question(
          units.coefficients(Vectors.with(x, new int[] {x.length - 1}, new double[] {-offset})),
          efron,
          fold);
    }
  }

  private final Rounds<Examples> rows;
  private final Spec spec;

  /** A shift of all η changes nothing, so derivatives need no centring. */
  private final Standardization scaling;

  public CoxLoss(Rounds<Examples> rows, Spec spec) {
    this.rows = rows;
    this.spec = spec;
    this.scaling = new Standardization(new double[spec.units().width()], spec.units().scales(), 1);
  }

  /**
   * For each block, the risk that it takes over from those before it, and the hazard from those
   * after.
   */
  record Carries(List<Scaled> risks, List<Scaled> hazards) implements Serializable {
    static List<Scaled> risks(Rounds<Examples> rows, RiskSets.Question question, int[] columns) {
      int width = question.point().length();
      return Edge.carries(
          rows.run(
              Round.list(
                  "risk sets",
                  (block, memory) ->
                      question.on(block, memory, Scaled.NONE).atRisk(columns, width))));
    }

    static Carries of(Rounds<Examples> rows, RiskSets.Question question, int[] columns) {
      List<Scaled> risks = risks(rows, question, columns);
      List<Scaled> totals =
          risks.stream()
              .map(carry -> new Scaled(carry.level(), Arrays.copyOf(carry.sum(), 1)))
              .toList();
      return new Carries(
          risks,
          Edge.carriesBack(
              rows.run(
                  Round.list(
                      "hazards",
                      (block, memory) ->
                          question.on(block, memory, totals.get(memory.block())).hazard()))));
    }

    RiskSets on(RiskSets.Question question, Examples block, Memory memory) {
      return question.on(block, memory, risks.get(memory.block()));
    }
  }

  @Override
  public Point evaluate(double[] x, HessianRequest request) {
    return point(x, sums(x, request), request);
  }

  @Override
  public double[] sums(double[] x, HessianRequest request) {
    RiskSets.Question question = spec.at(x);
    int[] columns = request.variables();
    Carries carries = Carries.of(rows, question, columns);
    return rows.run(
        Round.sum(
            request.isNone() ? "gradient" : "gradient and Hessian",
            Round.Access.NONE,
            x.length + (long) columns.length * columns.length,
            (block, memory) ->
                sums(
                    carries.on(question, block, memory),
                    carries.hazards().get(memory.block()),
                    request,
                    x.length)));
  }

  private static double[] sums(RiskSets sets, Scaled hazard, HessianRequest request, int width) {
    double[] hazards = sets.cumulative(hazard, true);
    double[] expected = Vectors.times(sets.risks, hazards);
    double[] slopes =
        Vectors.of(
            expected.length, row -> expected[row] - (sets.isEvent(row) ? sets.weights[row] : 0));
    double[] sums = new double[SCALARS + width];
    sums[0] = sets.weight();
    sets.forEach(
        tie -> {
          sums[1] += tie.value;
          sums[2] += tie.least;
          sums[5] += tie.weight * tie.others;
        });
    // The slopes of a row and its entry lie apart. Their sum's square is on average its events.
    sums[3] =
        Vectors.sum(
            Vectors.of(
                slopes.length,
                row ->
                    sets.hasEntries()
                        ? expected[row] - slopes[row]
                        : Vectors.ratio(slopes[row] * slopes[row], sets.weights[row])));
    sums[4] = Vectors.sum(expected);
    double[] gradient = new double[width];
    sets.block.features().addAdjoint(slopes, 0, gradient);
    System.arraycopy(gradient, 0, sums, SCALARS, width);
    return request.isNone() ? sums : Vectors.concat(sums, CoxHessian.of(sets, hazards, request));
  }

  @Override
  public Point point(double[] x, double[] sums, HessianRequest request) {
    require(
        sums[4] != 0,
        "there is no event among the rows that are fitted; with cross-validation, use fewer folds");
    double[] means = Vectors.times(1 / sums[0], Arrays.copyOf(sums, SCALARS));
    // With unequal weights Efron's loss can lie a little below that of equal η.
    double excess = Math.abs(means[1] - means[2]);
    int end = SCALARS + x.length;
    return new Point(
        x,
        means[1] - means[2],
        scaling.gradient(1 / sums[0], Arrays.copyOfRange(sums, SCALARS, end)),
        request.isNone()
            ? null
            : scaling.hessian(
                1 / sums[0], Arrays.copyOfRange(sums, end, sums.length), request.variables()),
        sums[0],
        0,
        new Duality(
            means[1],
            excess,
            excess,
            (1 - Duality.NEARLY_ONE) * excess,
            0,
            0,
            0,
            Math.sqrt(means[3]),
            means[4],
            Math.max(excess, means[5]) <= SEPARATED * means[4] && Vectors.maxAbs(x) > 0));
  }

  @Override
  public DenseMatrix hessian(double[] x, HessianRequest request) {
    return requireNonNull(evaluate(x, request).hessian());
  }

  /** A standardized column has about the curvature of the share of events. */
  @Override
  public Metric.Products products(double[] x, int[] variables) {
    Point here = evaluate(x);
    return new Metric.Products(
        Vectors.filled(variables.length, here.duality().stiffness()),
        v -> {
          double length = Vectors.ratio(DIFFERENCE, Vectors.norm(v));
          double[] moved =
              Vectors.plus(x, length, Vectors.with(new double[x.length], variables, v));
          return Vectors.norm(v) == 0
              ? v
              : Vectors.times(
                  1 / length,
                  Vectors.select(
                      Vectors.minus(evaluate(moved).gradient(), here.gradient()), variables));
        });
  }

  /** The rows' scores in these variables, after three rounds. They need no centring either. */
  public Scores scores(double[] x, int[] variables) {
    return ScoreResiduals.of(rows, spec.at(x), variables);
  }

  public Standardization scaling() {
    return scaling;
  }

  /** The weight of the rows and their summed loss, in two rounds. */
  public double[] total(double[] x) {
    RiskSets.Question question = spec.at(x);
    List<Scaled> risks = Carries.risks(rows, question, new int[0]);
    return rows.run(
        Round.sum(
            "validate",
            Round.Access.NONE,
            0,
            (block, memory) -> {
              RiskSets sets = question.on(block, memory, risks.get(memory.block()));
              double[] sums = {sets.weight(), 0};
              sets.forEach(tie -> sums[1] += tie.value);
              return sums;
            }));
  }
}
