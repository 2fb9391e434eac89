package io.proxark.internal.keys;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.Schedule;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.DataTerm;
import io.proxark.internal.rows.LossSums;
import io.proxark.internal.rows.MeanLoss;
import io.proxark.internal.rows.Standardization;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The mean loss plus the ridge of the blocks' own levels, with those levels minimized out. */
public final class KeyedLoss implements DataTerm {
  /** How many numbers of {@link OwnLevels#sums} belong to the own levels. */
  private static final int OWN = 2;

  /**
   * Absorbed effects make a Hessian singular. This share of a row's curvature is above its
   * rounding.
   */
  private static final double FLAT = 1e-13;

  /**
   * The last Hessian on some rows, which fits, certificates and errors share. It stays on the
   * driver.
   */
  public static final class LastHessian implements Serializable {
    private static final long serialVersionUID = 1L;
    private transient @Nullable LevelHessian hessian;
  }

  /**
   * The loss, with the terms of its keys.
   *
   * @param sizes by term, the root of its mean square
   * @param weight that of the rows of the loss
   * @param curvature about that of a row's loss at the empty model
   * @param forms whether a Hessian that is too large to be dense is formed as a {@link SparseSchur}
   */
  public record Spec(
      MeanLoss.Spec loss,
      Layout layout,
      LevelPrior prior,
      double[] sizes,
      double weight,
      double curvature,
      boolean forms,
      LastHessian last)
      implements DataTerm.Spec {

    @Override
    public KeyedLoss over(Rounds<Examples> rows, Budget budget, Schedule schedule, double total) {
      // With a total, it is a single block's share.
      Spec own =
          total == 0
              ? this
              : new Spec(loss, layout, prior, sizes, weight, curvature, false, new LastHessian());
      return new KeyedLoss(
          rows, own, layout.columns() * loss.units().outputs() >= budget.largestHessian());
    }

    OwnLevels.Question at(double[] x) {
      return at(x, Double.NaN);
    }

    OwnLevels.Question at(double[] x, double information) {
      return new OwnLevels.Question(
          loss.model(1, 0, false),
          layout,
          prior,
          Vectors.times(weight, layout.ofOwn(prior.strengths())),
          layout.ofOwn(sizes),
          loss.family().isQuadratic(),
          curvature * loss.spread() * loss.spread(),
          information,
          loss.units().coefficients(x));
    }

    /** By held slot, its D. */
    double[] ridges() {
      int outputs = loss.units().outputs();
      int[] terms = layout.termsOfColumns();
      return Vectors.of(
          terms.length * outputs, slot -> weight * prior.strengths()[terms[slot / outputs]]);
    }

    /** By held slot, what some variables hold for it, in the units of the data. */
    double[] ofSlots(double[] x) {
      Standardization units = loss.units();
      return Arrays.stream(layout.variables(units.outputs()))
          .mapToDouble(v -> x[v] / units.scales()[v % units.width()])
          .toArray();
    }

    /** A block's η at x, by output and row, also for the rows outside its fold. */
    public Round.Task<Examples, double[][]> predictors(double[] x) {
      OwnLevels.Question question = at(x);
      return (block, memory) -> question.on(block, memory).eta;
    }
  }

  private final Rounds<Examples> rows;
  private final Spec spec;
  private final Standardization units;

  /**
   * Whether products are certain to follow, so that their preconditioner can share the gradient's
   * round.
   */
  private final boolean foresees;

  private KeyedLoss(Rounds<Examples> rows, Spec spec, boolean foresees) {
    this.rows = rows;
    this.spec = spec;
    this.units = spec.loss().units();
    this.foresees = foresees;
  }

  static double[] sum(
      Rounds<Examples> rows,
      OwnLevels.Question question,
      String name,
      long size,
      Round.Task<OwnLevels, double[]> task) {
    return rows.run(
        Round.sum(
            name,
            Round.Access.NONE,
            size,
            (block, memory) -> task.run(question.on(block, memory), memory)));
  }

  /**
   * One that is not formed is only a preconditioner, and so outlasts a small change of the prior.
   */
  private boolean knowsHessian(double[] x) {
    LevelHessian known = spec.last.hessian;
    return known != null
        && known.spec().loss().family().equals(spec.loss().family())
        && (spec.loss().family().isQuadratic() || Arrays.equals(x, known.x()))
        && (known.formed() == null
            ? spec.prior.resembles(known.spec().prior)
            : spec.prior.equals(known.spec().prior));
  }

  /** Finds the Hessian at x in one round, and returns the sums of a point if they are wanted. */
  private double[] prepare(double[] x, boolean withGradient) {
    OwnLevels.Question question = spec.at(x);
    boolean forms = spec.forms;
    spec.last.hessian = null;
    LevelHessian.Part all =
        rows.run(
            new Round<Examples, LevelHessian.Part>(
                withGradient ? "gradient and preconditioner" : "preconditioner",
                Round.Access.NONE,
                6L * x.length,
                (block, memory) -> {
                  OwnLevels owned = question.on(block, memory);
                  return LevelHessian.Part.of(
                      owned, forms, withGradient ? owned.sums : Program.NOTHING);
                },
                LevelHessian.Part::plus));
    int first = withGradient ? OWN + LossSums.SCALARS + x.length : 0;
    double[] own = Arrays.copyOfRange(all.sums(), first, all.sums().length);
    if (Double.isFinite(Vectors.sum(own))) {
      spec.last.hessian =
          new LevelHessian(rows, spec, x, new TwoLevel(spec, own, all.formed()), all.formed());
    }
    return Arrays.copyOf(all.sums(), first);
  }

  @Override
  public Point evaluate(double[] x, HessianRequest request) {
    return point(
        x,
        !request.isNone() || !foresees || knowsHessian(x) ? sums(x, request) : prepare(x, true),
        request);
  }

  @Override
  public double[] sums(double[] x, HessianRequest request) {
    long order = request.variables().length;
    return sum(
        rows,
        spec.at(x),
        request.isNone() ? "gradient" : "gradient and Schur complement",
        x.length + order * order,
        (owned, memory) ->
            Vectors.concat(
                owned.sums,
                request.isNone()
                    ? Program.NOTHING
                    : new Complement(owned).on(request.variables())));
  }

  @Override
  public Point point(double[] x, double[] sums, HessianRequest request) {
    Point loss =
        LossSums.unpack(
            Arrays.copyOfRange(sums, OWN, sums.length), spec.weight(), 0, x, units, request);
    double ridge = sums[0] / spec.weight();
    return new Point(
        x,
        loss.value() + ridge,
        loss.gradient(),
        loss.hessian() != null && spec.prior.isFlat()
            ? loss.hessian().shifted(FLAT * spec.curvature)
            : loss.hessian(),
        loss.curvedTerms(),
        0,
        loss.duality().withOwn(ridge, sums[1] / spec.weight()));
  }

  @Override
  public DenseMatrix hessian(double[] x, HessianRequest request) {
    return requireNonNull(point(x, sums(x, request), request).hessian());
  }

  /**
   * A quadratic loss has one Hessian, but its products are asked at x, where the blocks already
   * stand.
   */
  LevelHessian hessian(double[] x) {
    if (!knowsHessian(x)) {
      prepare(x, false);
    }
    LevelHessian known = requireNonNull(spec.last.hessian, "the Hessian is not finite");
    return new LevelHessian(rows, spec, x, known.preconditioner(), known.formed());
  }

  @Override
  public Metric.Products products(double[] x, int[] variables) {
    return hessian(x).on(variables);
  }

  Rounds<Examples> rows() {
    return rows;
  }

  Spec spec() {
    return spec;
  }

  /** The own levels follow each length, so each is a solve. */
  @Override
  public double[] slopesAlong(double[] x, double[] direction, double[] lengths) {
    OwnLevels.Question from = spec.at(x);
    Coefficients along = units.coefficients(direction);
    return Vectors.times(
        1 / spec.weight(),
        rows.run(
            Round.sum(
                "line search",
                Round.Access.NONE,
                lengths.length,
                (block, memory) -> {
                  double[] move = along.dense();
                  return Vectors.map(
                      lengths,
                      t ->
                          Vectors.dot(
                              from.moved(t, move).on(block, memory).sums,
                              OWN + LossSums.SCALARS,
                              move,
                              0,
                              move.length));
                })));
  }
}
