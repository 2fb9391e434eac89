package io.proxark.internal.solve;

import io.proxark.control.Options;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.interior.ConeForm;
import io.proxark.internal.interior.ConeProgram;
import io.proxark.internal.interior.Cones;
import io.proxark.internal.interior.Found;
import io.proxark.internal.interior.Member;
import io.proxark.internal.interior.Pack;
import io.proxark.internal.interior.Sparsity;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;

/**
 * Random programs whose optimum is known, since their costs and limits are made from a point that
 * meets the optimality conditions. Rows repeat, variables are free, and some slacks vanish together
 * with their multipliers.
 *
 * @param limits null if the blocks agree
 */
record Planted(
    String method,
    List<Pack> packs,
    int shared,
    Coupling.Between limits,
    double objective,
    double size) {
  private static final double FREE = Double.POSITIVE_INFINITY;

  /** Every variable, row and objective is in a unit of its own, up to that many digits from 1. */
  static Planted of(long seed, double digits, String method) {
    Random random = new Random(seed);
    DoubleSupplier unit = () -> Math.pow(10, digits * random.nextDouble(-1, 1));
    int m = 1 + random.nextInt(4);
    int count = 1 + random.nextInt(8);
    boolean agrees = random.nextInt(4) == 0;
    double money = unit.getAsDouble();
    double[] units = Vectors.of(m, i -> unit.getAsDouble());
    double[] common = Vectors.of(m, i -> random.nextInt(3) == 0 ? 0 : random.nextGaussian());
    double[] total = new double[m];
    double[] paid = new double[m];
    double objective = 0;
    double size = 0;
    List<Pack> packs = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      int n = m + 1 + random.nextInt(12);
      double[] x = Vectors.of(n, j -> random.nextInt(4) == 0 ? 0 : random.nextGaussian());
      int equations = random.nextInt(n / 2 + 1);
      Cones cones =
          new Cones(random.nextInt(2 * n), random.ints(random.nextInt(3), 2, 6).toArray());
      int rows = equations + cones.orthant() + Arrays.stream(cones.secondOrder()).sum();
      DenseMatrix g = sparse(rows, n, random);
      if (equations > 1 && random.nextBoolean()) {
        System.arraycopy(g.values(), 0, g.values(), n, n);
      }
      double[] s = new double[rows];
      double[] z = Vectors.of(rows, i -> i < equations ? random.nextGaussian() : 0);
      double[] rowUnits = Vectors.of(rows, i -> unit.getAsDouble());
      int row = equations;
      for (; row < equations + cones.orthant(); row++) {
        (random.nextBoolean() ? s : z)[row] = random.nextInt(6) == 0 ? 0 : random.nextExponential();
      }
      for (int length : cones.secondOrder()) {
        double[] tail = Vectors.of(length - 1, i -> random.nextGaussian());
        double price = random.nextBoolean() ? 0 : random.nextExponential();
        for (int i = 0; i < length; i++) {
          s[row + i] = i == 0 ? Vectors.norm(tail) + (price == 0 ? 1 : 0) : tail[i - 1];
          z[row + i] = (i == 0 ? price : -price) * s[row + i];
          rowUnits[row + i] = rowUnits[row];
        }
        row += length;
      }
      DenseMatrix root = sparse(random.nextBoolean() ? 0 : random.nextInt(n), n, random);
      DenseMatrix p =
          DenseMatrix.of(
              n,
              n,
              (i, j) -> Vectors.sum(Vectors.of(root.rows(), r -> root.get(r, i) * root.get(r, j))));
      DenseMatrix a = sparse(m, n, random);
      double[] y = common;
      if (agrees) {
        x[0] = 1;
        double[] missing = Vectors.minus(common, a.apply(x));
        IntStream.range(0, m)
            .forEach(i -> a.add(i, 0, Math.abs(missing[i]) < 1e-12 ? 0 : missing[i]));
        y = k == count - 1 ? Vectors.times(-1, paid) : Vectors.of(m, i -> random.nextGaussian());
        Vectors.addTo(paid, 1, y);
      }
      double[] q = Vectors.minus(a.adjoint(y), Vectors.plus(p.apply(x), g.adjoint(z)));
      Vectors.addTo(total, 1, a.apply(x));
      objective += money * (Vectors.dot(x, p.apply(x)) / 2 + Vectors.dot(q, x));
      size += money * (1 + Vectors.norm(q) * Vectors.norm(x));
      double[] own = Vectors.of(n, j -> unit.getAsDouble());
      ConeProgram program =
          new ConeProgram(
              scaled(Vectors.times(money, own), p, own),
              Vectors.times(money, Vectors.times(own, q)),
              0,
              scaled(rowUnits, g, own),
              Vectors.times(rowUnits, Vectors.plus(g.apply(x), s)),
              equations,
              cones);
      SparseMatrix link = scaled(units, a, own);
      Sparsity layout = PackSolver.layouts(method).of(program, link, agrees).orElseThrow();
      packs.add(
          Pack.of(List.of(Member.of(layout, program, link, IntStream.range(0, m).toArray()))));
    }
    // A limit with a price holds exactly; the other side is free, loose or the same.
    double[] room = Vectors.of(m, i -> new double[] {FREE, 1, 0}[random.nextInt(3)]);
    double[] lower = Vectors.of(m, i -> units[i] * (total[i] - (common[i] > 0 ? 0 : room[i])));
    double[] upper = Vectors.of(m, i -> units[i] * (total[i] + (common[i] < 0 ? 0 : room[i])));
    return new Planted(
        method, packs, m, agrees ? null : new Coupling.Between(lower, upper), objective, size);
  }

  private static DenseMatrix sparse(int rows, int columns, Random random) {
    return DenseMatrix.of(
        rows,
        columns,
        (i, j) -> j == i % columns || random.nextInt(3) == 0 ? random.nextGaussian() : 0);
  }

  private static SparseMatrix scaled(double[] rows, DenseMatrix matrix, double[] columns) {
    return ConeForm.entries(
        DenseMatrix.of(
            rows.length, columns.length, (i, j) -> rows[i] * matrix.get(i, j) * columns[j]));
  }

  private record Named(Pack pack) implements PackProblem.Packed {
    @Override
    public String name(int member) {
      return "a member";
    }
  }

  Outcome<Optional<Found>> solve(double[] guess) {
    LocalPlatform platform = new LocalPlatform();
    Options options =
        Options.defaults().withMethod(method).withMaxIterations(5000).withWarnings(text -> {});
    try (Engine<Pack> engine = platform.load(packs, (pack, memory) -> pack)) {
      return new PackSolver(shared, options)
          .solve(
              new PackProblem<>(
                  engine, (pack, memory) -> new Named(pack), shared, limits, guess, 1),
              new Loop(options, platform.meter(), true));
    }
  }
}
