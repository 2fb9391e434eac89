package io.proxark.internal.keys;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.linalg.Columns;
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

  private final Owned owned;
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
  Crossing(Owned owned, Matrix matrix, int[] columns) {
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

  /** On the levels that the driver holds. */
  static Crossing ofLevels(Owned owned) {
    Layout layout = owned.question.layout();
    return new Crossing(
        owned,
        requireNonNull(owned.rows.sides().held()),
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
        // For several outputs, diag(p) − p pᵀ = Σ p_c (e_c − p)(e_c − p)ᵀ.
        for (int c = 0; c < outputs; c++) {
          for (int d = 0; d < outputs; d++) {
            double along = outputs == 1 ? 1 : (c == d ? 1 : 0) - owned.curvatures[d][row];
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
