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
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.DataTerm;
import io.proxark.internal.rows.LossSums;
import io.proxark.internal.rows.MeanLoss;
import io.proxark.internal.rows.Standardization;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The mean loss plus the ridge of the blocks' own levels, with those levels minimized out. */
public final class KeyedLoss implements DataTerm {
  /** The strength that stands for an infinite one, which holds its coefficients at zero. */
  public static final double RIGID = 1e30;

  /** How many numbers of {@link Owned#sums} belong to the own levels. */
  private static final int OWN = 2;

  /**
   * The loss, with the terms of its keys.
   *
   * @param strengths by term, its L
   * @param sizes by term, the root of its mean square
   * @param weight that of all rows
   * @param curvature about that of a row's loss at the empty model
   */
  public record Setup(
      MeanLoss.Setup loss,
      Layout layout,
      double[] strengths,
      double[] sizes,
      double weight,
      double curvature)
      implements DataTerm.Setup {
    @Override
    public KeyedLoss over(Rounds<Examples> rows, Budget budget, Schedule schedule, double total) {
      return new KeyedLoss(
          rows, this, layout.columns() * loss.units().outputs() >= budget.largestHessian());
    }

    Owned.Question at(double[] x) {
      return at(x, Double.NaN);
    }

    Owned.Question at(double[] x, double information) {
      return new Owned.Question(
          loss.model(1, 0, false),
          layout,
          Vectors.times(weight, layout.ofOwn(strengths)),
          layout.ofOwn(sizes),
          loss.family().isQuadratic(),
          curvature * loss.spread() * loss.spread(),
          information,
          loss.units().coefficients(x));
    }

    /**
     * The coefficients of a block's own levels at x. They do not depend on what the block has seen
     * before.
     */
    public Round.Task<Examples, LevelTable> levels(double[] x) {
      Owned.Question question = at(x);
      double[] own = layout.ofOwn(strengths);
      return (block, memory) -> {
        Owned owned = question.on(block, new Memory(memory.block()));
        return new LevelTable(
            owned.key.levels(),
            DenseMatrix.of(
                owned.levels(),
                owned.size,
                (level, a) ->
                    own[a / owned.outputs] < RIGID ? owned.values[level * owned.size + a] : 0));
      };
    }

    /** A block's η at x, by output and row. */
    public Round.Task<Examples, double[][]> predictors(double[] x) {
      Owned.Question question = at(x);
      return (block, memory) -> question.on(block, memory).eta;
    }
  }

  private final Rounds<Examples> rows;
  private final Setup setup;
  private final Standardization units;

  /**
   * Whether products are certain to follow, so that their preconditioner can share the gradient's
   * round.
   */
  private final boolean foresees;

  private @Nullable TwoLevel preconditioner;
  private double[] preconditionedAt = {};

  private KeyedLoss(Rounds<Examples> rows, Setup setup, boolean foresees) {
    this.rows = rows;
    this.setup = setup;
    this.units = setup.loss().units();
    this.foresees = foresees;
  }

  static double[] sum(
      Rounds<Examples> rows,
      Owned.Question question,
      String name,
      long size,
      Round.Task<Owned, double[]> task) {
    return rows.run(
        Round.sum(
            name,
            Round.Access.NONE,
            size,
            (block, memory) -> task.run(question.on(block, memory), memory)));
  }

  private double[] sum(double[] x, String name, long size, Round.Task<Owned, double[]> task) {
    return sum(rows, setup.at(x), name, size, task);
  }

  private boolean isPreconditioned(double[] x) {
    return preconditioner != null
        && (setup.loss().family().isQuadratic() || Arrays.equals(x, preconditionedAt));
  }

  private void precondition(double[] x, double[] sums) {
    preconditionedAt = x;
    preconditioner =
        Double.isFinite(Vectors.sum(sums))
            ? new TwoLevel(setup.layout(), units, sums, setup.weight())
            : null;
  }

  @Override
  public Point evaluate(double[] x, @Nullable HessianRequest request) {
    if (request != null || !foresees || isPreconditioned(x)) {
      return point(x, sums(x, request), request);
    }
    double[] sums =
        sum(
            x,
            "gradient and preconditioner",
            6L * x.length,
            (owned, memory) -> Vectors.concat(owned.sums, TwoLevel.sums(owned)));
    precondition(x, Arrays.copyOfRange(sums, OWN + LossSums.SCALARS + x.length, sums.length));
    return point(x, sums, null);
  }

  @Override
  public double[] sums(double[] x, @Nullable HessianRequest request) {
    long order = request == null ? 0 : request.variables().length;
    return sum(
        x,
        request == null ? "gradient" : "gradient and Schur complement",
        x.length + order * order,
        (owned, memory) ->
            Vectors.concat(
                owned.sums,
                request == null ? Program.NOTHING : new Complement(owned).on(request.variables())));
  }

  @Override
  public Point point(double[] x, double[] sums, @Nullable HessianRequest request) {
    Point loss =
        LossSums.unpack(
            Arrays.copyOfRange(sums, OWN, sums.length), setup.weight(), 0, x, units, request);
    double ridge = sums[0] / setup.weight();
    return new Point(
        x,
        loss.value() + ridge,
        loss.gradient(),
        loss.hessian(),
        loss.curvedTerms(),
        0,
        loss.duality().withOwn(ridge, sums[1] / setup.weight()));
  }

  @Override
  public DenseMatrix hessian(double[] x, HessianRequest request) {
    return requireNonNull(point(x, sums(x, request), request).hessian());
  }

  @Override
  public Metric.Products products(double[] x, int[] variables) {
    if (!isPreconditioned(x)) {
      precondition(
          x, sum(x, "preconditioner", 5L * x.length, (owned, memory) -> TwoLevel.sums(owned)));
    }
    TwoLevel known = requireNonNull(preconditioner, "the Hessian is not finite");
    return new Metric.Products(
        Vectors.select(known.diagonal(), variables),
        v -> {
          Coefficients direction =
              units.coefficients(Vectors.with(new double[x.length], variables, v));
          double[] product =
              sum(
                  x,
                  "Hessian product",
                  x.length,
                  (owned, memory) -> new Complement(owned).times(direction));
          return Vectors.select(units.gradient(1 / setup.weight(), product), variables);
        },
        Optional::empty,
        (free, diagonal) ->
            known.inverse(Arrays.stream(free).map(k -> variables[k]).toArray(), diagonal));
  }

  /** The own levels follow each length, so each is a solve. */
  @Override
  public double[] slopesAlong(double[] x, double[] direction, double[] lengths) {
    Owned.Question from = setup.at(x);
    Coefficients along = units.coefficients(direction);
    return Vectors.times(
        1 / setup.weight(),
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
