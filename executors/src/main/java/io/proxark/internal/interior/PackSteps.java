package io.proxark.internal.interior;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Spare;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A pack's part of the rounds of {@link Interior}. */
record PackSteps(Pack pack, Memory memory) {
  static final long POINT = 0;

  /** The best of the earlier points. */
  static final long BEST = 1;

  private static final long CORRECTION = 2;
  private static final long MOVE = 3;

  /** The members' part of Newton's equations at a point. */
  record Linearized(Errors errors, double[] triangle, double[][] reduced) implements Serializable {
    Linearized plus(Linearized other) {
      return new Linearized(
          errors.plus(other.errors),
          Vectors.addTo(triangle, 1, other.triangle),
          add(reduced, other.reduced));
    }
  }

  /**
   * Of a direction: 1 over its longest step, its ΔsᵀΔz, and the right sides that follow from it.
   */
  record Trial(double reach, double curvature, double[][] reduced) implements Serializable {
    Trial plus(Trial other) {
      return new Trial(
          Math.max(reach, other.reach), curvature + other.curvature, add(reduced, other.reduced));
    }
  }

  private static double[][] add(double[][] sums, double[][] others) {
    Arrays.setAll(sums, k -> Vectors.addTo(sums[k], 1, others[k]));
    return sums;
  }

  /** x = 0 and s = z = root·e; or with a guess at y, each member's own way to it. */
  void start(double @Nullable [] y) {
    double[] point = new double[pack.length()];
    for (int i = 0; i < pack.members().size(); i++) {
      Member member = pack.members().get(i);
      double[] s = Vectors.times(member.root(), member.layout().cones().identity());
      pack.put(point, i, member.layout().fromCones(s), s);
      double[] near = y == null ? null : Alone.partWay(member.heldAt(y));
      if (y != null) {
        if (near != null) {
          System.arraycopy(near, 0, point, pack.starts()[i], near.length);
        }
        System.arraycopy(
            Vectors.select(y, member.at()),
            0,
            point,
            pack.starts()[i] + member.layout().border(),
            member.at().length);
      }
    }
    memory.put(POINT, point);
  }

  /** Goes along the corrector's direction. */
  void move(double length, boolean leavesBest) {
    if (leavesBest) {
      memory.put(BEST, memory.get(POINT));
    }
    memory.put(POINT, Vectors.plus(memory.get(POINT), length, take(MOVE)));
  }

  Linearized linearize(double tau, int shared) {
    Linearized sums =
        new Linearized(
            new Errors(shared), new double[shared * (shared + 1) / 2], new double[3][shared + 1]);
    double[] point = memory.get(POINT);
    int[] places = Pack.offsets(pack.members(), Linearization::storedSize);
    Spare<double[]> kept = factors();
    double[] store = new double[places[places.length - 1]];
    for (int i = 0; i < pack.members().size(); i++) {
      Member member = pack.members().get(i);
      double[] v = pack.v(point, i);
      double[] s = pack.s(point, i);
      double[] residual = member.residual(v, s, tau);
      Linearization system = new Linearization(member, v, s, residual);
      system.addSystem(sums.triangle, sums.reduced);
      system.write(store, places[i]);
      sums.errors.add(member, v, s, tau, residual);
    }
    kept.set(store);
    return sums;
  }

  Trial predict(double tau, Linearization.Mix mix, Linearization.Forecast forecast) {
    double[][] reduced = new double[2][mix.border().length + 1];
    int[] places = Pack.offsets(pack.members(), layout -> layout.cones().size());
    double[] corrections = new double[places[places.length - 1]];
    double reach = 0;
    double curvature = 0;
    IntFunction<Linearization> systems = systems(tau);
    for (int i = 0; i < pack.members().size(); i++) {
      Linearization system = systems.apply(i);
      Linearization.Direction affine = system.direction(mix, null);
      double[] correction = system.correction(affine, forecast);
      system.addCorrector(correction, reduced);
      System.arraycopy(correction, 0, corrections, places[i], correction.length);
      reach = Math.max(reach, system.reach(affine));
      curvature += system.curvature(affine);
    }
    memory.put(CORRECTION, corrections);
    return new Trial(reach, curvature, reduced);
  }

  Trial correct(double tau, Linearization.Mix mix) {
    int[] places = Pack.offsets(pack.members(), layout -> layout.cones().size());
    double[] corrections = take(CORRECTION);
    double[] move = new double[pack.length()];
    double reach = 0;
    IntFunction<Linearization> systems = systems(tau);
    for (int i = 0; i < pack.members().size(); i++) {
      Linearization system = systems.apply(i);
      Linearization.Direction direction =
          system.direction(mix, Arrays.copyOfRange(corrections, places[i], places[i + 1]));
      pack.put(move, i, direction.v(), direction.s());
      reach = Math.max(reach, system.reach(direction));
    }
    memory.put(MOVE, move);
    return new Trial(reach, 0, new double[0][]);
  }

  /** Those of the present point, which is their key as that very array. */
  private Spare<double[]> factors() {
    return memory.cached("factors", memory.get(POINT), Spare::new);
  }

  /** If memory has run short, each factor is made again. */
  private IntFunction<Linearization> systems(double tau) {
    double[] point = memory.get(POINT);
    double[] store = factors().get();
    int[] places = Pack.offsets(pack.members(), Linearization::storedSize);
    return i -> {
      Member member = pack.members().get(i);
      double[] v = pack.v(point, i);
      double[] s = pack.s(point, i);
      return store == null
          ? new Linearization(member, v, s, member.residual(v, s, tau))
          : Linearization.read(member, v, s, store, places[i]);
    };
  }

  private double[] take(long register) {
    return requireNonNull(memory.registers().remove(register));
  }
}
