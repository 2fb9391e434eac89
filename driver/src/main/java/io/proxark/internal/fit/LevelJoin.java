package io.proxark.internal.fit;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.score.Scored;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.text.Texts;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Adds the coefficients of each row's level to its η. The rows stay where they are: each block
 * sends the names of its levels to the blocks that own them, and gets their coefficients back.
 */
public final class LevelJoin implements AutoCloseable {
  /** Levels on their way from or to a block of rows. */
  private record Parcel(int block, LevelTable table) implements Serializable {}

  private final Deque<Engine<?>> engines = new ArrayDeque<>();

  private <B> Engine<B> own(Engine<B> engine) {
    engines.push(engine);
    return engine;
  }

  /** For the key of that position among the rows' keys. The result lasts until this is closed. */
  public Engine<Scored> add(Engine<Scored> rows, int key, KeyTerms known, PartFiles files) {
    List<InputFile> parts = files.list();
    int owners = parts.size();
    int blocks = rows.blocks();
    int columns = files.header().size() - 1;
    Engine<LevelTable> stored =
        own(rows.platform().load(parts, (part, memory) -> files.readLevels(part)));
    stored.guard(LevelTable::fingerprint);
    known.checkCount(files.folder(), stored.run(PartFiles.count()));
    Engine<LevelTable> owned =
        own(
            stored.<LevelTable, LevelTable>exchange(
                owners,
                (table, memory) -> table.cut(owners),
                (pieces, memory) -> LevelTable.sum(pieces, columns)));
    Engine<List<Parcel>> answered =
        own(
            owned.<Scored, Parcel, List<Parcel>>receive(
                rows,
                (block, memory) ->
                    ask(block.sides().keys().get(key).levels(), memory.block(), owners),
                LevelJoin::answer));
    return own(
        rows.<List<Parcel>, LevelTable, Scored>receive(
            answered,
            (answers, memory) -> {
              List<@Nullable LevelTable> pieces =
                  new ArrayList<>(Collections.nCopies(blocks, null));
              answers.forEach(answer -> pieces.set(answer.block(), answer.table()));
              return pieces;
            },
            (block, pieces) -> block.plus(key, known, LevelTable.sum(pieces, columns))));
  }

  private static List<@Nullable Parcel> ask(Texts levels, int block, int owners) {
    List<@Nullable Parcel> parcels = new ArrayList<>();
    for (LevelTable names :
        new LevelTable(levels, DenseMatrix.zeros(levels.count(), 0)).cut(owners)) {
      parcels.add(names == null ? null : new Parcel(block, names));
    }
    return parcels;
  }

  private static List<Parcel> answer(LevelTable owned, List<Parcel> questions) {
    Texts.Numbering index = owned.levels().index();
    return questions.stream()
        .map(
            question ->
                new Parcel(
                    question.block(),
                    owned.select(
                        Arrays.stream(index.find(question.table().levels()))
                            .filter(level -> level >= 0)
                            .toArray())))
        .toList();
  }

  @Override
  public void close() {
    while (!engines.isEmpty()) {
      engines.pop().close();
    }
  }
}
