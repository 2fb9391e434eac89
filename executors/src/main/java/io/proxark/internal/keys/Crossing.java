package io.proxark.internal.keys;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Triangle;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Visits a block's own levels, and gives for each E = B L⁻ᵀ, where A = LLᵀ, on the columns that its
 * rows touch. Then B A⁻¹ Bᵀ = E Eᵀ. A slot is a chosen column's position times the outputs, plus
 * the output.
 */
final class Crossing {
  /** Receives weight·a aᵀ, for the entries of a at ascending slots. */
  @FunctionalInterface
  interface Sum {
    void add(double weight, int[] slots, double[] values, int count);
  }

  private final OwnLevels owned;
  private final int outputs;
  private final int size;
  private final Matrix.RowReader reader;
  private final boolean intercept;

  /** The entries of the row that was read last. */
  final int[] positions;

  final double[] values;

  /** The slots that the present level touches, ascending. */
  final int[] slots;

  /** For each slot, 1 more than the number of its row of E; 0 if it has none. */
  private final int[] places;

  private int count;
  private double[] crossed = {};

  /** The column after the matrix's last is the intercept. */
  Crossing(OwnLevels owned, Matrix matrix, int[] columns) {
    this.owned = owned;
    this.outputs = owned.outputs;
    this.size = owned.size;
    this.intercept = columns.length > 0 && columns[columns.length - 1] == matrix.columns();
    this.reader =
        matrix.reader(new Columns(Arrays.copyOf(columns, columns.length - (intercept ? 1 : 0))));
    this.positions = new int[columns.length];
    this.values = new double[columns.length];
    this.slots = new int[columns.length * outputs];
    this.places = new int[slots.length];
  }

  /** On all that the driver holds. */
  static Crossing ofAll(OwnLevels owned) {
    return new Crossing(owned, owned.rest, Columns.all(owned.question.layout().width()).indices());
  }

  /** On the levels that the driver holds, in the order of their nests. */
  static Crossing ofLevels(OwnLevels owned, Nests nests) {
    Layout layout = owned.question.layout();
    return new Crossing(
        owned,
        nests.ordered(requireNonNull(owned.rows.sides().held()), layout),
        IntStream.range(layout.first(), layout.width() - 1).toArray());
  }

  /** Returns the number of the row's entries. */
  int read(int row) {
    int entries = reader.read(row, positions, values);
    if (intercept) {
      positions[entries] = positions.length - 1;
      values[entries++] = 1;
    }
    return entries;
  }

  /**
   * Returns the number of slots that the level touches. After the last level come the rows with
   * none.
   */
  int load(int level) {
    for (int k = 0; k < count; k++) {
      places[slots[k]] = 0;
    }
    count = 0;
    if (level == owned.levels()) {
      return 0;
    }
    for (int row = owned.starts[level]; row < owned.starts[level + 1]; row++) {
      int entries = read(row);
      if (size == 1) {
        double bend = owned.bend(row, 0, 0);
        for (int k = 0; k < entries; k++) {
          int at = touch(positions[k]);
          crossed[at] += bend * values[k];
        }
        continue;
      }
      for (int c = 0; c < outputs; c++) {
        for (int d = 0; d < outputs; d++) {
          double bend = owned.bend(row, c, d);
          for (int k = 0; k < entries; k++) {
            int at = touch(positions[k] * outputs + c) + d;
            for (int t = 0; t < owned.key.terms(); t++) {
              crossed[at + t * outputs] += bend * values[k] * owned.key.value(row, t);
            }
          }
        }
      }
    }
    for (int k = 0; k < count; k++) {
      Triangle.solveLower(owned.factors, level * size * size, size, crossed, k * size);
    }
    Arrays.sort(slots, 0, count);
    return count;
  }

  /**
   * Loads a level, and writes Eᵀd for each column d of the directions, one after another. It is for
   * one output.
   */
  void along(int level, DenseMatrix directions, double[] products) {
    int touched = load(level);
    int order = directions.columns();
    Arrays.fill(products, 0);
    for (int k = 0; k < touched; k++) {
      for (int a = 0; a < size; a++) {
        double entry = get(slots[k], a);
        for (int d = 0, at = slots[k] * order; d < order; d++) {
          products[d * size + a] += entry * directions.values()[at + d];
        }
      }
    }
  }

  private int touch(int slot) {
    if (places[slot] == 0) {
      crossed =
          (count + 1) * size > crossed.length
              ? Arrays.copyOf(crossed, 2 * (count + 1) * size)
              : crossed;
      Arrays.fill(crossed, count * size, (count + 1) * size, 0);
      slots[count++] = slot;
      places[slot] = count;
    }
    return index(slot) * size;
  }

  /** Numbers the touched slots from 0. */
  int index(int slot) {
    return places[slot] - 1;
  }

  /** An entry of E. */
  double get(int slot, int coefficient) {
    return crossed[index(slot) * size + coefficient];
  }

  /** Adds XᵀWX to one sum, and Σ E Eᵀ to the other. */
  void addTo(Sum whole, Sum absorbed) {
    int[] rowSlots = new int[slots.length];
    double[] entries = new double[slots.length];
    for (int level = 0; level <= owned.levels() && slots.length > 0; level++) {
      int touched = load(level);
      for (int a = 0; a < size && touched > 0; a++) {
        for (int k = 0; k < touched; k++) {
          entries[k] = get(slots[k], a);
        }
        absorbed.add(1, slots, entries, touched);
      }
      for (int row = owned.starts[level]; row < owned.starts[level + 1]; row++) {
        int length = read(row) * outputs;
        if (outputs == 1) {
          whole.add(owned.bend(row, 0, 0), positions, values, length);
          continue;
        }
        // For several outputs, diag(p) − p pᵀ = Σ p_c (e_c − p)(e_c − p)ᵀ.
        for (int c = 0; c < outputs; c++) {
          for (int d = 0; d < outputs; d++) {
            double along = (c == d ? 1 : 0) - owned.curvatures[d][row];
            for (int k = 0, at = d; at < length; k++, at += outputs) {
              rowSlots[at] = positions[k] * outputs + d;
              entries[at] = along * values[k];
            }
          }
          whole.add(owned.rows.weight(row) * owned.curvatures[c][row], rowSlots, entries, length);
        }
      }
    }
  }
}
