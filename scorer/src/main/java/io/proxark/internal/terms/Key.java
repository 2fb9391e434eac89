package io.proxark.internal.terms;

import io.proxark.internal.text.LevelIndex;
import io.proxark.internal.text.TableRow;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A column whose levels part the rows.
 *
 * @param numeric whether it holds numbers, so that 7.0 is the level 7
 * @param slopes their names, which are among the features of the {@code terms} unless a vector
 *     holds them
 * @param groups for the intercept and each slope, the group within which its coefficients are
 *     correlated, or {@link #ABSENT}; empty if all are independent, and the slopes are shared
 *     features
 */
public record Key(
    String name,
    boolean numeric,
    List<String> slopes,
    @Nullable String slopeVector,
    List<Term> terms,
    List<Integer> groups,
    Role role)
    implements Serializable {
  /** The group of an intercept that the formula leaves out. */
  public static final int ABSENT = -1;

  /** What its levels' coefficients are. */
  public enum Role {
    /** Draws from a normal distribution. */
    RANDOM,
    /** Free of any penalty. */
    ABSORBED,
    /** Not fitted: they centre the risks of a stratum, and so a prediction may do without. */
    STRATUM
  }

  /** With independent terms. */
  public Key(String name, boolean numeric, List<String> slopes, @Nullable String slopeVector) {
    this(name, numeric, slopes, slopeVector, List.of(), List.of(), Role.RANDOM);
  }

  /** With no slopes. */
  public static Key of(String name, boolean numeric, Role role) {
    return new Key(name, numeric, List.of(), null, List.of(), List.of(), role);
  }

  /** With those of the terms that its slopes need. */
  public Key among(List<Term> all) {
    Set<String> wanted = Set.copyOf(slopes);
    return with(
        slopeVector != null || slopes.isEmpty()
            ? List.of()
            : all.stream()
                .filter(term -> term.names().stream().anyMatch(wanted::contains))
                .toList());
  }

  private Key with(List<Term> others) {
    return new Key(name, numeric, slopes, slopeVector, others, groups, role);
  }

  Key filling(boolean fills) {
    return with(terms.stream().map(term -> term.filling(fills)).toList());
  }

  Stream<String> slopeColumns() {
    return Stream.concat(
        Stream.ofNullable(slopeVector), terms.stream().flatMap(term -> term.columns().stream()));
  }

  /** The name of a cell's level, which must not be missing. */
  public String level(TableRow row, int column) {
    return LevelIndex.nameOf(row, column, numeric);
  }

  /** Writes the values that a row's slopes multiply. What the row lacks is noted in the entries. */
  @FunctionalInterface
  public interface Slopes {
    void write(TableRow row, Entries notes, double[] values, int at);
  }

  /** For slopes that no vector holds. */
  public Slopes slopes(ToIntFunction<String> positions) {
    Term.Encoder encoder = Terms.encoder(terms, positions);
    int[] slopeOf = Terms.names(terms).stream().mapToInt(slopes::indexOf).toArray();
    return (row, notes, values, at) -> {
      Entries own = notes.part(0).emptied();
      encoder.encode(row, own);
      own.begin(0);
      Arrays.fill(values, at, at + slopes.size(), 0);
      for (int e = 0; e < own.count(); e++) {
        if (slopeOf[own.indices()[e]] >= 0) {
          values[at + slopeOf[own.indices()[e]]] = own.values()[e];
        }
      }
    };
  }
}
