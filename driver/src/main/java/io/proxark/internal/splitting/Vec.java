package io.proxark.internal.splitting;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Program;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A linear combination of vectors on the driver and registers on the blocks. Arithmetic only edits
 * the combination. Seen from a block, a driver vector is the same for all blocks.
 */
public final class Vec {
  /** Zero, of any length and in any place. */
  public static final Vec ZERO = new Vec(new Atom[0], new double[0]);

  private sealed interface Atom permits OnDriver, Register {}

  /** Computed when it is first needed, which may take a round. */
  private static final class OnDriver implements Atom {
    private @Nullable Supplier<double[]> recipe;
    private double[] value = Program.NOTHING;

    OnDriver(Supplier<double[]> recipe) {
      this.recipe = recipe;
    }

    double[] value() {
      if (recipe != null) {
        value = recipe.get();
        recipe = null;
      }
      return value;
    }
  }

  /** The driver tracks the sum over the blocks, where it has one, by the same linear updates. */
  private record Register(long id, @Nullable Vec sum) implements Atom {}

  private Atom[] atoms;
  private double[] factors;

  private Vec(Atom[] atoms, double[] factors) {
    this.atoms = atoms;
    this.factors = factors;
  }

  private Vec(Atom atom) {
    this(new Atom[] {atom}, new double[] {1});
  }

  public static Vec of(double[] values) {
    return lazy(() -> values);
  }

  public static Vec lazy(Supplier<double[]> recipe) {
    return new Vec(new OnDriver(recipe));
  }

  static Vec register(long id, @Nullable Vec sum) {
    return new Vec(new Register(id, sum));
  }

  public Vec plus(Vec other) {
    return plus(1, other);
  }

  public Vec minus(Vec other) {
    return plus(-1, other);
  }

  public Vec times(double factor) {
    return ZERO.plus(factor, this);
  }

  /** this + factor·other. A term whose factor is or becomes zero is dropped, and never computed. */
  public Vec plus(double factor, Vec other) {
    Atom[] sumAtoms = Arrays.copyOf(atoms, atoms.length + other.atoms.length);
    double[] sumFactors = Arrays.copyOf(factors, sumAtoms.length);
    int count = atoms.length;
    for (int k = 0; k < other.atoms.length; k++) {
      int at = 0;
      while (at < atoms.length && atoms[at] != other.atoms[k]) {
        at++;
      }
      at = at < atoms.length ? at : count++;
      sumAtoms[at] = other.atoms[k];
      sumFactors[at] += factor * other.factors[k];
    }
    int kept = 0;
    for (int k = 0; k < count; k++) {
      sumAtoms[kept] = sumAtoms[k];
      sumFactors[kept] = sumFactors[k];
      kept += sumFactors[k] == 0 ? 0 : 1;
    }
    return kept == 0
        ? ZERO
        : new Vec(Arrays.copyOf(sumAtoms, kept), Arrays.copyOf(sumFactors, kept));
  }

  public boolean isZero() {
    return atoms.length == 0;
  }

  boolean isOnDriver() {
    for (Atom atom : atoms) {
      if (atom instanceof Register) {
        return false;
      }
    }
    return true;
  }

  /**
   * The entries of a vector on the driver, which must not be changed. Zero has the given length.
   */
  public double[] value(int length) {
    if (!isOnDriver()) {
      throw new IllegalStateException("this vector lives on the blocks");
    }
    double[] sum = driverPart();
    if (sum == null) {
      return new double[length];
    }
    if (atoms.length > 1 || factors[0] != 1) {
      atoms = new Atom[] {new OnDriver(() -> sum)};
      factors = new double[] {1};
    }
    return sum;
  }

  private double @Nullable [] driverPart() {
    double[] sum = null;
    for (int k = 0; k < atoms.length; k++) {
      if (atoms[k] instanceof OnDriver known) {
        if (atoms.length == 1 && factors[k] == 1) {
          return known.value();
        }
        sum =
            sum == null
                ? Vectors.times(factors[k], known.value())
                : Vectors.addTo(sum, factors[k], known.value());
      }
    }
    return sum;
  }

  /** The vector as a block reads it. This computes the part that is on the driver. */
  public Operand operand() {
    long[] ids = new long[atoms.length];
    double[] weights = new double[atoms.length];
    int count = 0;
    for (int k = 0; k < atoms.length; k++) {
      if (atoms[k] instanceof Register register) {
        ids[count] = register.id();
        weights[count++] = factors[k];
      }
    }
    return new Operand(Arrays.copyOf(ids, count), Arrays.copyOf(weights, count), driverPart());
  }

  /** The sum over that many blocks; null if a register's is not tracked. */
  @Nullable Vec sumOver(int blocks) {
    Vec sum = ZERO;
    for (int k = 0; k < atoms.length; k++) {
      if (!(atoms[k] instanceof Register register)) {
        sum = sum.plus(blocks * factors[k], new Vec(atoms[k]));
      } else if (register.sum() != null) {
        sum = sum.plus(factors[k], register.sum());
      } else {
        return null;
      }
    }
    return sum;
  }

  /** Up to its sign, which costs no digit. */
  boolean isOneRegister() {
    return atoms.length == 1 && Math.abs(factors[0]) == 1 && atoms[0] instanceof Register;
  }

  void forEachRegister(java.util.function.LongConsumer action) {
    for (Atom atom : atoms) {
      if (atom instanceof Register register) {
        action.accept(register.id());
      }
    }
  }
}
