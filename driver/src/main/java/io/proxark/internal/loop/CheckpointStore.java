package io.proxark.internal.loop;

import io.proxark.internal.round.BlockFiles;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Numbered checkpoints of one problem, somewhere that outlasts the driver. */
public interface CheckpointStore {
  /** The name under which a fit identifies its rows. */
  String ROWS = "the hash of the rows";

  /** Is in a state that was saved without that, and so may be of rows that were read otherwise. */
  String UNVERIFIED = "unverified";

  /** Adds to what identifies the problem. */
  void identify(String name, String value);

  /** The numbers of the checkpoints that are there, newest first. */
  List<Long> numbers();

  /** The driver's part; nothing if it is torn. A checkpoint of another problem is refused. */
  Optional<Map<String, double[]>> read(long number);

  BlockFiles blockFiles(long number);

  /**
   * Where the solutions of a series' finished runs are, by their number. Checkpoints share them.
   */
  BlockFiles solutions();

  /** Completes a checkpoint, after the blocks have written their files. */
  void write(long number, Map<String, double[]> state);

  void delete(long number);
}
