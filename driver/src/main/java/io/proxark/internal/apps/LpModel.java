package io.proxark.internal.apps;

import io.proxark.control.Options;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.check.Checks;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.function.Box;
import io.proxark.internal.function.Transformed;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Scale;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.solve.BlockSolver;
import io.proxark.internal.solve.Coupling;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** A linear program, split by columns. Its certificate looks at every row and column on its own. */
public record LpModel(LinearProgram program) implements Model<LpModel.Solution> {
  /**
   * Values by column and by row.
   *
   * @param duals the objective's rate of change with each row's limit
   * @param reducedCosts c − Aᵀ·duals
   * @param worstRow the row that is violated most, in its own units
   */
  public record Solution(
      double[] x,
      double[] activities,
      double[] duals,
      double[] reducedCosts,
      int worstRow,
      double worstViolation) {}

  @Override
  public Optional<Solution> refuted() {
    return contradiction()
        .map(
            reason ->
                new Solution(
                    new double[0], new double[0], new double[0], new double[0], 0, Double.NaN));
  }

  /** The first column or row whose limits exclude each other, in words. */
  public Optional<String> contradiction() {
    return contradiction("column", program.columnNames(), program.lower(), program.upper())
        .or(() -> contradiction("row", program.rowNames(), program.rowLower(), program.rowUpper()));
  }

  private static Optional<String> contradiction(
      String what, List<String> names, double[] lower, double[] upper) {
    return IntStream.range(0, lower.length)
        .filter(
            k ->
                lower[k] > upper[k]
                    || lower[k] == Double.POSITIVE_INFINITY
                    || upper[k] == Double.NEGATIVE_INFINITY)
        .mapToObj(
            k ->
                "the "
                    + what
                    + " '"
                    + names.get(k)
                    + "' must lie between "
                    + Checks.plain(lower[k])
                    + " and "
                    + Checks.plain(upper[k]))
        .findFirst();
  }

  @Override
  public long bytes() {
    return 12 * program.matrix().size();
  }

  private double sign() {
    return program.maximizes() ? -1 : 1;
  }

  /** Those of the minimization. */
  double[] costs() {
    return Vectors.times(sign(), program.costs());
  }

  /** A block problem needs a constraint, so a program without one gets 0 = 0. */
  private Matrix matrix() {
    return program.matrix().rows() == 0
        ? DenseMatrix.zeros(1, program.costs().length)
        : program.matrix();
  }

  private Coupling.Between limits() {
    return program.matrix().rows() == 0
        ? new Coupling.Between(new double[1], new double[1])
        : new Coupling.Between(program.rowLower(), program.rowUpper());
  }

  @Override
  public Optional<Shortcut<Solution>> shortcut(Options options, Platform platform, int blocks) {
    return InteriorShortcut.of(this, options, blocks);
  }

  @Override
  public Statement<Solution> state(Options options, int blocks) {
    double[] costs = costs();
    return new Statement<>(
        ColumnRuns.of(
            matrix(),
            blocks,
            (columns, from, to) -> {
              Box box =
                  new Box(
                      new Values(Arrays.copyOfRange(program.lower(), from, to)),
                      new Values(Arrays.copyOfRange(program.upper(), from, to)));
              return new UserBlock(
                  Transformed.plus(box, new Values(Arrays.copyOfRange(costs, from, to)), 0),
                  columns);
            }),
        limits(),
        BlockSolver.Advice.of(MethodKind.CPPA, Tuning.HALPERN, 1),
        3,
        (x, y, kkt) -> read(ModelRun.join(x), y));
  }

  /** Certifies an x within its bounds, with multipliers of the right signs. */
  Candidate<Solution> read(double[] x, double[] multipliers) {
    Matrix matrix = matrix();
    Coupling.Between limits = limits();
    double[] costs = costs();
    double[] y = Arrays.copyOf(multipliers, limits.size());
    double[] activities = matrix.apply(x);
    double[] violations =
        Vectors.map(Vectors.minus(activities, limits.box().nearestInDomain(activities)), Math::abs);
    double[] reduced = Vectors.minus(costs, matrix.adjoint(y));
    // A reduced cost is paid for at the bound that it pushes against; with no bound there, it is a
    // residual.
    double[] bounds =
        Vectors.of(x.length, j -> reduced[j] > 0 ? program.lower()[j] : program.upper()[j]);
    double[] unpaid = Vectors.of(x.length, j -> isNear(x[j], bounds[j]) ? 0 : Math.abs(reduced[j]));
    double[] rowSizes = new double[y.length];
    double[] columnSizes = Vectors.map(costs, Math::abs);
    matrix.forEach(
        (i, j, entry) -> {
          rowSizes[i] += Math.abs(entry * x[j]);
          columnSizes[j] += Math.abs(entry * y[i]);
        });
    double value = Vectors.dot(costs, x);
    double bound =
        limits.leastProduct(y)
            + Vectors.sum(
                Vectors.of(
                    x.length, j -> reduced[j] * (isNear(x[j], bounds[j]) ? bounds[j] : x[j])));
    double doubt =
        Math.abs(
            Vectors.sum(
                Vectors.of(x.length, j -> isNear(x[j], bounds[j]) ? 0 : reduced[j] * x[j])));
    double objective = sign() * value + program.constant();
    // A few wild costs or limits must not hide what the others lose.
    double[] tame = Scale.tame(costs);
    double farthest = Scale.ceiling(Vectors.concat(limits.lower(), limits.upper()));
    double terms =
        Vectors.sum(
            Vectors.of(x.length, j -> Math.abs(tame[j]) * Math.min(Math.abs(x[j]), farthest)));
    double size =
        Scale.ofObjective(
            objective,
            terms > 0 ? terms : Vectors.maxAbs(tame) * Math.min(farthest, limits.magnitude()));
    double gap =
        Vectors.maxAbs(costs) == 0 ? 0 : Vectors.ratio(Math.abs(value - bound) + doubt, size);
    int worst =
        IntStream.range(0, y.length)
            .reduce((a, b) -> violations[b] > violations[a] ? b : a)
            .orElseThrow();
    int m = program.matrix().rows();
    Solution solution =
        new Solution(
            x,
            Arrays.copyOf(activities, m),
            Vectors.times(sign(), Arrays.copyOf(y, m)),
            Vectors.times(sign(), reduced),
            worst,
            violations[worst]);
    return new Candidate<>(
        solution,
        new Certificate(
            objective,
            gap,
            worst(violations, rowSizes),
            Vectors.maxAbs(costs) == 0 ? 0 : worst(unpaid, columnSizes)));
  }

  /** A bound far from x would magnify rounding in the reduced cost, so it counts as none. */
  private static boolean isNear(double x, double bound) {
    return Math.abs(x - bound) <= Math.abs(x) + 1e-9 * Math.abs(bound) && Double.isFinite(bound);
  }

  /**
   * The largest error relative to the terms of its own sum, or to 1 if the problem has such sizes.
   */
  private static double worst(double[] errors, double[] sizes) {
    double floor = Math.min(1, Vectors.maxAbs(sizes));
    return Vectors.maxAbs(
        Vectors.of(errors.length, k -> Vectors.ratio(errors[k], Math.max(sizes[k], floor))));
  }
}
