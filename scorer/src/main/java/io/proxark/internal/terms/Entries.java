package io.proxark.internal.terms;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The features of one row that are stored, ascending, and what its cells lacked. */
public final class Entries {
  private int[] indices;
  private double[] values;
  private int count;
  private int first;
  private final List<String> missing;
  private final Map<String, String> unknown;

  /** Room for the parts of a product. */
  private final List<Entries> parts = new ArrayList<>();

  public Entries() {
    this(0);
  }

  /** With room for so many, at first. */
  public Entries(int room) {
    this(room, new ArrayList<>(), new LinkedHashMap<>());
  }

  private Entries(int room, List<String> missing, Map<String, String> unknown) {
    indices = new int[room + 1];
    values = new double[room + 1];
    this.missing = missing;
    this.unknown = unknown;
  }

  public void clear() {
    count = 0;
    first = 0;
    missing.clear();
    unknown.clear();
  }

  /** The next term's features begin here. */
  void begin(int feature) {
    first = feature;
  }

  /** The feature is numbered within its term. */
  public void add(int feature, double value) {
    if (count == indices.length) {
      indices = Arrays.copyOf(indices, 2 * count);
      values = Arrays.copyOf(values, 2 * count);
    }
    indices[count] = first + feature;
    values[count++] = value;
  }

  /** Notes a cell that is missing and has no fill. */
  public void lack(String column) {
    if (!missing.contains(column)) {
      missing.add(column);
    }
  }

  void unknown(String column, String level) {
    unknown.put(column, level);
  }

  /** Other entries, whose notes come here. */
  Entries part(int index) {
    while (parts.size() <= index) {
      parts.add(new Entries(0, missing, unknown));
    }
    return parts.get(index);
  }

  Entries emptied() {
    count = 0;
    return this;
  }

  public int count() {
    return count;
  }

  public int[] indices() {
    return indices;
  }

  public double[] values() {
    return values;
  }

  public List<String> missing() {
    return missing;
  }

  /** By column, a level that the model does not know. */
  public Map<String, String> unknown() {
    return unknown;
  }
}
