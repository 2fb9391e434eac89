package io.proxark.internal.apps.files;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.apps.LinearProgram;
import io.proxark.internal.check.Names;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.Lines;
import io.proxark.internal.io.Storage;
import io.proxark.internal.text.NumberStyle;
import io.proxark.spi.InvalidInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/**
 * Reads a linear program in free or fixed MPS. Fields are first taken to be separated by spaces; if
 * that fails and the lines keep to the fixed columns, those are used, which allows spaces in names.
 */
public final class MpsReader {
  private enum Section {
    NAME,
    OBJSENSE,
    OBJNAME,
    ROWS,
    COLUMNS,
    RHS,
    RANGES,
    BOUNDS,
    ENDATA
  }

  /** Where the six fields of the fixed format start and end. */
  private static final int[][] FIELDS = {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}};

  private static final Set<String> NOT_LINEAR =
      Set.of(
          "QUADOBJ",
          "QMATRIX",
          "QSECTION",
          "QCMATRIX",
          "CSECTION",
          "SOS",
          "INDICATORS",
          "LAZYCONS",
          "USERCUTS");

  private final Lines lines;
  private final boolean fixed;
  private final MpsProgram program;
  private Section section = Section.NAME;
  private long progress;

  private MpsReader(Lines lines, boolean fixed) {
    this.lines = lines;
    this.fixed = fixed;
    this.program = new MpsProgram(lines);
  }

  public static LinearProgram read(Storage storage, String location) {
    InputFile file = storage.file(location);
    InvalidInputException furthest = null;
    long reached = -1;
    for (boolean fixed : new boolean[] {false, true}) {
      try (Lines lines = Lines.of(storage, file)) {
        MpsReader reader = new MpsReader(lines, fixed);
        try {
          return reader.readAll();
        } catch (InvalidInputException e) {
          furthest = reader.progress > reached ? e : furthest;
          reached = Math.max(reached, reader.progress);
        }
      }
    }
    throw requireNonNull(furthest);
  }

  private LinearProgram readAll() {
    for (String line = lines.next(); line != null; line = lines.next()) {
      if (line.strip().matches("(?i)\\*\\s*SENSE:\\s*Maximi[sz]e")) {
        program.maximizeByComment();
      } else if (!line.isBlank() && !line.startsWith("*")) {
        readLine(line.stripTrailing());
        progress++;
      }
      if (section == Section.ENDATA) {
        return program.build();
      }
    }
    throw lines.error("the file ends without ENDATA, so it may have been cut short");
  }

  private void readLine(String line) {
    List<String> words = List.of(line.strip().split("\\s+"));
    String first = words.get(0).toUpperCase(Locale.ROOT);
    // A name may look like a keyword, so a section starts only in the first column.
    if (!Character.isWhitespace(line.charAt(0))) {
      Optional<Section> next =
          Arrays.stream(Section.values()).filter(known -> known.name().equals(first)).findFirst();
      if (next.isPresent()
          && (words.size() == 1
              || (next.get().compareTo(Section.ROWS) < 0 && section.compareTo(Section.ROWS) < 0))) {
        section = next.get();
        if (words.size() > 1 && section != Section.NAME) {
          readData(words.subList(1, words.size()));
        }
        return;
      }
      if (NOT_LINEAR.contains(first) && words.size() <= 2) {
        throw lines.error("the section {} is no part of a linear program", first);
      }
    }
    readData(
        fixed && section.compareTo(Section.ROWS) >= 0 && !line.contains("'MARKER'")
            ? fixedFields(line)
            : words);
  }

  private List<String> fixedFields(String line) {
    List<String> fields = new ArrayList<>();
    int end = 0;
    for (int[] field : FIELDS) {
      if (!slice(line, end, field[0]).isEmpty()) {
        throw lines.error(
            "the fields are neither separated by spaces nor in the columns of fixed MPS");
      }
      fields.add(slice(line, field[0], field[1]));
      end = field[1];
    }
    fields.removeIf(String::isEmpty);
    return fields;
  }

  private static String slice(String line, int from, int to) {
    return line.substring(Math.min(from, line.length()), Math.min(to, line.length())).strip();
  }

  private void readData(List<String> fields) {
    switch (section) {
      case OBJSENSE -> program.setSense(expect(fields, 1, 1, "MIN or MAX").get(0));
      case OBJNAME -> program.nameObjective(expect(fields, 1, 1, "the objective's name").get(0));
      case ROWS -> program.addRow(expect(fields, 2, 2, "a type and a name").get(0), fields.get(1));
      case COLUMNS -> readColumn(fields);
      case RHS, RANGES ->
          readLimits(expect(fields, 2, 5, "a set, and one or two rows with their values"));
      case BOUNDS -> readBound(expect(fields, 2, 4, "a type, a set, a column and a value"));
      default ->
          throw lines.error(
              "expected a section such as ROWS, but found {}. Is this an MPS file?",
              Names.quote(String.join(" ", fields)));
    }
  }

  private List<String> expect(List<String> fields, int fewest, int most, String what) {
    if (fields.size() < fewest || fields.size() > most) {
      throw lines.error("expected {}, but found {}", what, Names.quote(String.join(" ", fields)));
    }
    return fields;
  }

  private void readColumn(List<String> fields) {
    if (fields.size() >= 3 && fields.get(fields.size() - 2).equals("'MARKER'")) {
      program.setInteger(fields.get(fields.size() - 1).equals("'INTORG'"));
      return;
    }
    expect(
        fields,
        fields.size() == 5 ? 5 : 3,
        fields.size() == 5 ? 5 : 3,
        "a column, and one or two rows with their values");
    for (int k = 1; k < fields.size(); k += 2) {
      program.addEntry(fields.get(0), fields.get(k), number(fields.get(k + 1)));
    }
  }

  /** The name of the set may be left out. */
  private void readLimits(List<String> fields) {
    if (program.usesSet(section.name(), fields.size() % 2 == 1 ? fields.get(0) : "")) {
      for (int k = fields.size() % 2; k < fields.size(); k += 2) {
        program.setLimit(section == Section.RANGES, fields.get(k), number(fields.get(k + 1)));
      }
    }
  }

  private void readBound(List<String> fields) {
    String type = fields.get(0).toUpperCase(Locale.ROOT);
    boolean valueless = List.of("FR", "MI", "PL", "BV").contains(type);
    boolean hasSet =
        fields.size() == 4 || (valueless && fields.size() == 3 && program.hasColumn(fields.get(2)));
    expect(fields, valueless ? 2 : 3, 4, "a type, a set, a column and a value");
    if (program.usesSet(section.name(), hasSet ? fields.get(1) : "")) {
      program.setBound(
          type, fields.get(hasSet ? 2 : 1), valueless ? 0 : number(fields.get(fields.size() - 1)));
    }
  }

  private double number(String text) {
    if (text.matches("(?i)[+-]?inf(inity)?")) {
      return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    double value = NumberStyle.PLAIN.parse(text.replace('D', 'e').replace('d', 'e'));
    if (Double.isNaN(value)) {
      throw lines.error("{} is not a number", Names.quote(text));
    }
    return value;
  }
}
