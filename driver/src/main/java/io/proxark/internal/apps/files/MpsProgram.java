package io.proxark.internal.apps.files;

import io.proxark.internal.apps.LinearProgram;
import io.proxark.internal.check.Names;
import io.proxark.internal.io.Lines;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Gathers what the lines of an MPS file say, by the usual conventions. */
final class MpsProgram {
  /** A limit this large stands for none. */
  private static final double INFINITE = 1e20;

  private static final class Constraint {
    private final int index;
    private final char type;
    private double rightSide;
    private double range = Double.NaN;

    Constraint(int index, char type) {
      this.index = index;
      this.type = type;
    }

    double lower() {
      return type == 'G' || (type == 'E' && !(range < 0))
          ? rightSide
          : Double.isNaN(range) ? Double.NEGATIVE_INFINITY : rightSide - Math.abs(range);
    }

    double upper() {
      return type == 'L' || (type == 'E' && !(range > 0))
          ? rightSide
          : Double.isNaN(range) ? Double.POSITIVE_INFINITY : rightSide + Math.abs(range);
    }
  }

  private static final class Variable {
    private final int index;
    private double cost;
    private double lower;
    private double upper = Double.POSITIVE_INFINITY;
    private boolean hasLower;
    private boolean hasBound;
    private boolean integer;

    Variable(int index) {
      this.index = index;
    }
  }

  private final Lines lines;
  private final Map<String, Constraint> rows = new LinkedHashMap<>();
  private final Set<String> freeRows = new HashSet<>();
  private final Map<String, Variable> columns = new LinkedHashMap<>();
  private final Map<String, String> sets = new HashMap<>();
  private final Set<String> findings = new LinkedHashSet<>();
  private final SparseMatrix.Builder entries = new SparseMatrix.Builder();
  private final Set<String> rowsOfColumn = new HashSet<>();
  private @Nullable Variable current;
  private @Nullable String objective;
  private boolean maximizes;
  private boolean hasSense;
  private boolean commentMaximizes;
  private boolean integer;
  private double constant;

  MpsProgram(Lines lines) {
    this.lines = lines;
  }

  void setSense(String sense) {
    if (!sense.matches("(?i)(min|max)(imi[sz]e)?")) {
      throw lines.error("OBJSENSE must be MIN or MAX, but is {}", Names.quote(sense));
    }
    maximizes = sense.regionMatches(true, 0, "max", 0, 3);
    hasSense = true;
  }

  /** PuLP says so only there. An OBJSENSE overrules it. */
  void maximizeByComment() {
    commentMaximizes = true;
  }

  void nameObjective(String name) {
    objective = name;
  }

  /** The first N row is the objective, and later ones constrain nothing. */
  void addRow(String type, String name) {
    if (!type.matches("(?i)[NLGE]")) {
      throw lines.error("a row's type must be N, L, G or E, but is {}", Names.quote(type));
    }
    if (rows.containsKey(name) || freeRows.contains(name)) {
      throw lines.error("the row {} is declared twice", Names.quote(name));
    }
    if (type.equalsIgnoreCase("N")) {
      freeRows.add(name);
      objective = objective == null ? name : objective;
    } else {
      rows.put(name, new Constraint(rows.size(), Character.toUpperCase(type.charAt(0))));
    }
  }

  void setInteger(boolean on) {
    integer = on;
  }

  void addEntry(String column, String row, double value) {
    Variable variable = columns.computeIfAbsent(column, name -> new Variable(columns.size()));
    variable.integer |= integer;
    if (variable != current) {
      current = variable;
      rowsOfColumn.clear();
    }
    if (!rowsOfColumn.add(row) || !Double.isFinite(value)) {
      throw lines.error(
          "the column {} needs one finite value in the row {}, and no more",
          Names.quote(column),
          Names.quote(row));
    }
    if (!freeRows.contains(row)) {
      entries.add(row(row).index, variable.index, value);
    } else if (row.equals(objective)) {
      variable.cost += value;
    }
  }

  private Constraint row(String name) {
    Constraint row = rows.get(name);
    if (row == null) {
      throw lines.error("the row {} is not declared in ROWS", Names.quote(name));
    }
    return row;
  }

  /** Of several sets in a section, only the first counts. */
  boolean usesSet(String section, String name) {
    boolean first = name.isEmpty() || sets.computeIfAbsent(section, key -> name).equals(name);
    if (!first) {
      findings.add(
          "only the first set of "
              + section
              + ", "
              + Names.quote(String.valueOf(sets.get(section))));
    }
    return first;
  }

  void setLimit(boolean isRange, String row, double value) {
    if (freeRows.contains(row)) {
      constant = !isRange && row.equals(objective) ? -value : constant;
    } else if (isRange) {
      row(row).range = unlimited(value);
    } else {
      row(row).rightSide = unlimited(value);
    }
  }

  private static double unlimited(double value) {
    return Math.abs(value) >= INFINITE ? value * Double.POSITIVE_INFINITY : value;
  }

  boolean hasColumn(String name) {
    return columns.containsKey(name);
  }

  void setBound(String type, String column, double given) {
    Variable variable = columns.get(column);
    if (variable == null) {
      throw lines.error("the column {} does not appear in COLUMNS", Names.quote(column));
    }
    if (!List.of("UP", "UI", "LO", "LI", "FX", "FR", "MI", "PL", "BV").contains(type)) {
      throw lines.error(
          "a bound's type must be UP, LO, FX, FR, MI, PL, BV, LI or UI, but is {}",
          Names.quote(type));
    }
    double value = unlimited(given);
    variable.hasBound = true;
    variable.integer |= List.of("UI", "LI", "BV").contains(type);
    variable.upper =
        switch (type) {
          case "UP", "UI", "FX" -> value;
          case "FR", "PL" -> Double.POSITIVE_INFINITY;
          case "BV" -> 1;
          default -> variable.upper;
        };
    if (!List.of("UP", "UI", "PL").contains(type)) {
      variable.lower = type.equals("FR") || type.equals("MI") ? Double.NEGATIVE_INFINITY : value;
      variable.hasLower = true;
    } else if (variable.upper < 0 && !variable.hasLower) {
      variable.lower = Double.NEGATIVE_INFINITY;
      findings.add("no lower bound where a negative upper bound stands alone");
    }
  }

  LinearProgram build() {
    if (columns.isEmpty()
        || !Double.isFinite(constant)
        || (objective != null && !freeRows.contains(objective))) {
      throw lines.error(
          columns.isEmpty()
              ? "the program has no columns"
              : "the objective must be an N row with a finite constant");
    }
    long integers = columns.values().stream().filter(variable -> variable.integer).count();
    if (integers > 0) {
      findings.add(
          "integrality ignored for "
              + integers
              + (integers == 1 ? " column" : " columns")
              + ", so this is the relaxation");
    }
    for (Variable variable : columns.values()) {
      if (variable.integer && !variable.hasBound) {
        variable.upper = 1;
        findings.add("integer columns without bounds from 0 to 1");
      }
    }
    if (commentMaximizes && !hasSense) {
      maximizes = true;
      findings.add("the objective maximized, as its comment *SENSE:Maximize says");
    }
    double[] rowLower = rows.values().stream().mapToDouble(Constraint::lower).toArray();
    double[] rowUpper = rows.values().stream().mapToDouble(Constraint::upper).toArray();
    if (Double.isNaN(Vectors.maxAbs(rowLower) + Vectors.maxAbs(rowUpper))) {
      throw lines.error("a row has both an infinite right side and an infinite range");
    }
    return new LinearProgram(
        maximizes,
        each(variable -> variable.cost),
        constant,
        entries.build(rows.size(), columns.size()),
        rowLower,
        rowUpper,
        each(variable -> variable.lower),
        each(variable -> variable.upper),
        List.copyOf(rows.keySet()),
        List.copyOf(columns.keySet()),
        List.copyOf(findings));
  }

  private double[] each(ToDoubleFunction<Variable> field) {
    return columns.values().stream().mapToDouble(field).toArray();
  }
}
