package io.proxark.internal.io.table;

import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import java.io.Serializable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes blocks of a cursor's rows, each up to a size that is measured as they are read. There is at
 * least one.
 */
final class Chunks<B> implements Supplier<@Nullable B> {
  /** In bytes, for the first block and for the later ones. */
  record Limits(long first, long later) implements Serializable {
    static final Limits NONE = new Limits(Long.MAX_VALUE, Long.MAX_VALUE);

    static Limits on(SparkPlatform platform, Blocking blocking) {
      return blocking.exact()
          ? NONE
          : new Limits(platform.blockBytes(true), platform.blockBytes(false));
    }
  }

  private final Cursor rows;
  private final Limits limits;
  private final Round.Task<Cursor, B> task;
  private final Memory memory;
  private boolean begun;

  /** Whether the cursor is on a row that the last block had no room for. */
  private boolean waiting;

  Chunks(Cursor rows, Limits limits, Round.Task<Cursor, B> task, Memory memory) {
    this.rows = rows;
    this.limits = limits;
    this.task = task;
    this.memory = memory;
  }

  /** Null at the end, or once a task has stopped short of its block's. */
  @Override
  public @Nullable B get() {
    if (begun && !waiting) {
      return null;
    }
    Cursor chunk = new Chunk(begun ? limits.later() : limits.first());
    begun = true;
    return task.run(chunk, memory);
  }

  private final class Chunk extends ForwardingCursor {
    private long room;

    Chunk(long room) {
      super(rows);
      this.room = Math.max(1, room);
    }

    @Override
    public boolean next() {
      boolean more = waiting || rows.next();
      waiting = more && room <= 0;
      room -= more ? rows.bytes() : 0;
      return more && !waiting;
    }
  }
}
