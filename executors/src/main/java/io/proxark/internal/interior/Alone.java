package io.proxark.internal.interior;

import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Rounds;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Interior steps on one member that is at hand, and shares nothing. */
public final class Alone {
  /** Few programs take over 50 steps. One that takes this many has lost its digits. */
  public static final int MOST_STEPS = 200;

  /** The μ of a warm start. A smaller one is too near the boundary when the prices have changed. */
  private static final double WARM_MU = 3e-2;

  private final Pack pack;
  private final Memory memory = new Memory(0);
  private Interior interior;

  public Alone(Member member) {
    pack = Pack.of(List.of(member));
    interior = new Interior(Rounds.of(pack, memory), Border.NONE, null);
  }

  /** A point that is well inside, and near the member's solution; null if it has none. */
  static double @Nullable [] partWay(Member member) {
    Alone run = new Alone(member);
    return run.until(standing -> run.interior.mu() <= WARM_MU).isRay()
            || run.interior.mu() > WARM_MU
        ? null
        : run.scaledPoint();
  }

  /** (v, s)/τ. */
  double[] scaledPoint() {
    return Vectors.times(1 / interior.scalars()[0], Interior.point(memory));
  }

  Errors.Standing standing() {
    return interior.present().standing();
  }

  /** None if its factor would cost too much. */
  public static Optional<Alone> of(ConeProgram program, Sparsity.Cache layouts) {
    SparseMatrix none = new SparseMatrix.Builder().build(0, program.q().length);
    return layouts
        .of(program, none, false)
        .map(layout -> new Alone(Member.of(layout, program, none, new int[0])));
  }

  /** Whether it could still move, and is on no ray. */
  public boolean step() {
    return !interior.present().standing().isRay() && interior.step();
  }

  /** Steps until a point is good enough, or none can be. Gives the standing of the last. */
  public Errors.Standing until(Predicate<Errors.Standing> enough) {
    boolean moves = true;
    for (int k = 0; moves && k < MOST_STEPS && !enough.test(interior.present().standing()); k++) {
      moves = step();
    }
    return interior.present().standing();
  }

  public double[] x() {
    return interior.present().reader().x(pack, memory, 0);
  }

  public Errors.Standing bestStanding() {
    return interior.best().standing();
  }

  public double[] bestX() {
    return interior.best().reader().x(pack, memory, 0);
  }

  /** The z of Gx + s = h, which is 0 for the inequalities that look slack. */
  public double[] multipliers() {
    return pack.members()
        .get(0)
        .multipliers(
            pack.v(Interior.point(memory), 0),
            pack.s(Interior.point(memory), 0),
            interior.scalars()[0]);
  }

  /** The whole state, for {@link #moveTo}. */
  public double[] point() {
    return Vectors.concat(interior.scalars(), Interior.point(memory));
  }

  public void moveTo(double[] point) {
    int scalars = point.length - pack.length();
    double[] rest = Arrays.copyOfRange(point, scalars, point.length);
    interior =
        new Interior(
            Rounds.of(pack, memory),
            Border.NONE,
            Arrays.copyOf(point, scalars),
            (own, registers) -> rest);
  }
}
