package io.proxark.internal.objective;

import io.proxark.internal.data.Examples;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.round.Round;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps the tables that blocks make, which cannot outlast them by themselves. */
@FunctionalInterface
public interface Keeper {
  /** For a fit whose tables nobody reads. */
  Keeper NONE = (rows, sheet) -> Digest.NONE;

  /**
   * A table of names with numbers.
   *
   * @param folder its place in a model's folder
   * @param own gives a block's part; null if the blocks have none
   * @param held the driver's part
   * @param reversed whether the last block's part comes first
   */
  record Sheet(
      String folder,
      List<String> header,
      Round.@Nullable Task<Examples, LevelTable> own,
      LevelTable held,
      boolean reversed) {}

  /** The number of a table's rows, and those among the most extreme in some column. */
  record Digest(long count, LevelTable extremes) implements Serializable {
    public static final Digest NONE = new Digest(0, LevelTable.empty(0));

    /** So many of each column's are kept. */
    public static final int EXTREMES = 10;

    public static Digest of(LevelTable table) {
      return new Digest(table.count(), table.extremes(EXTREMES));
    }

    public Digest plus(Digest other) {
      return count == 0 || other.count == 0
          ? count == 0 ? other : this
          : new Digest(count + other.count, extremes.plus(other.extremes).extremes(EXTREMES));
    }
  }

  Digest keep(Engine<Examples> rows, Sheet sheet);
}
