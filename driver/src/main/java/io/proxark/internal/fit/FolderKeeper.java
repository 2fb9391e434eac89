package io.proxark.internal.fit;

import io.proxark.internal.data.Examples;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.io.OutputFolder;
import io.proxark.internal.io.Storage;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.objective.Keeper;
import io.proxark.internal.round.Round;
import java.util.List;

/**
 * Writes a fit's tables into its folder: each block its own part, and the driver the one that it
 * holds.
 */
public record FolderKeeper(Storage storage, OutputFolder folder) implements Keeper {
  /** The files of a table whose place in a model's folder is this. */
  public PartFiles files(String place, List<String> header) {
    String top = place.split("/", -1)[0];
    return new PartFiles(
        storage, folder.folderOfParts(top) + place.substring(top.length()), header);
  }

  @Override
  public Digest keep(Engine<Examples> rows, Sheet sheet) {
    PartFiles files = files(sheet.folder(), sheet.header());
    Round.Task<Examples, LevelTable> own = sheet.own();
    int parts = own == null ? 0 : rows.blocks();
    boolean reversed = sheet.reversed();
    Digest digest = Digest.NONE;
    if (own != null) {
      digest =
          rows.run(
              Round.<Examples, Digest>of(
                  "write " + sheet.folder().replaceFirst("^by/.*", "levels"),
                  (block, memory) ->
                      Digest.of(
                          files.write(
                              reversed ? parts - 1 - memory.block() : memory.block(),
                              own.run(block, memory))),
                  Digest::plus));
      files.checkWritten(parts);
    }
    return own != null && sheet.held().count() == 0
        ? digest
        : digest.plus(Digest.of(files.write(parts, sheet.held())));
  }
}
