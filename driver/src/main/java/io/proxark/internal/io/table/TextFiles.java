package io.proxark.internal.io.table;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.Lines;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.TextSplit;
import io.proxark.internal.round.Round;
import java.io.Serializable;
import java.util.List;

/**
 * Text files to be read in blocks.
 *
 * @param source the location as the user gave it
 */
public record TextFiles(
    Storage storage,
    String source,
    List<InputFile> files,
    ReadOptions options,
    Platform platform,
    int blocks) {
  /** Opens a cursor in a task. */
  interface Opener extends Serializable {
    TextCursor open(List<TextSplit> splits);
  }

  <B> Engine<B> scan(boolean cut, long headBytes, Opener opener, Round.Task<Cursor, B> task) {
    List<List<TextSplit>> plan =
        TextSplit.plan(
                files,
                blocks,
                file -> cut && Lines.canCut(storage, file, options.encoding()),
                headBytes)
            .stream()
            .filter(splits -> !splits.isEmpty())
            .toList();
    return platform.load(
        plan,
        (splits, memory) -> {
          try (TextCursor cursor = opener.open(splits)) {
            return task.run(cursor, memory);
          }
        });
  }
}
