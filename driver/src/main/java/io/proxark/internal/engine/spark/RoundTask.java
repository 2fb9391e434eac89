package io.proxark.internal.engine.spark;

import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import io.proxark.spi.InvalidInputException;
import java.io.Serializable;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.spark.TaskContext;
import org.jspecify.annotations.Nullable;
import scala.runtime.AbstractFunction2;

/** Runs a round on one partition. A named class spares each job Spark's closure cleaning. */
final class RoundTask<B>
    extends AbstractFunction2<TaskContext, scala.collection.Iterator<Parcel<B>>, byte[]>
    implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The rounds that wrote registers after the snapshot's version. */
  record Replay(long from, Shared<byte[][]> rounds) implements Serializable {}

  private final Stamp stamp;
  private final int[] firstBlocks;
  private final Shared<byte[]> message;
  private final @Nullable Replay replay;

  RoundTask(Stamp stamp, int[] firstBlocks, Shared<byte[]> message, @Nullable Replay replay) {
    this.stamp = stamp;
    this.firstBlocks = firstBlocks;
    this.message = message;
    this.replay = replay;
  }

  @Override
  public byte[] apply(TaskContext context, scala.collection.Iterator<Parcel<B>> partition) {
    Parcel<B> blocks = partition.next();
    return run(context.partitionId(), blocks, List.of());
  }

  /** The serialized {@link Reply}. The snapshot is empty unless one is at hand for a replay. */
  <R> byte[] run(int partition, Parcel<B> parcel, List<Map<Long, double[]>> snapshot) {
    try {
      List<B> blocks = parcel.open();
      Round<? super B, R> round = Bytes.read(message.value());
      PartitionState state =
          PartitionState.of(stamp, partition, firstBlocks[partition], blocks.size());
      List<Map<Long, double[]>> registers =
          state.registers(round.access() == Round.Access.NONE ? stamp.at(0) : stamp);
      List<Memory> memories =
          registers == null ? restore(state, blocks, snapshot) : state.open(registers);
      if (memories == null) {
        return Bytes.of(new Reply<R>(null, true, null));
      }
      R answer = runAll(round, blocks, memories);
      if (round.access() == Round.Access.WRITE) {
        state.publish(stamp.at(stamp.version() + 1), memories);
      }
      return Bytes.of(new Reply<>(answer, false, null));
    } catch (InvalidInputException e) {
      return Bytes.of(new Reply<R>(null, false, e.getMessage()));
    }
  }

  private @Nullable List<Memory> restore(
      PartitionState state, List<B> blocks, List<Map<Long, double[]>> snapshot) {
    if (replay == null || (replay.from() > 0 && snapshot.size() != blocks.size())) {
      return null;
    }
    List<Memory> memories =
        state.open(replay.from() > 0 ? snapshot : Collections.nCopies(blocks.size(), Map.of()));
    for (byte[] past : replay.rounds().value()) {
      Round<? super B, Object> round = Bytes.read(past);
      runAll(round, blocks, memories);
    }
    state.publish(stamp, memories);
    return state.open(memories.stream().map(Memory::registers).toList());
  }

  private static <B, R> @Nullable R runAll(
      Round<? super B, R> round, List<B> blocks, List<Memory> memories) {
    R sum = null;
    for (int k = 0; k < blocks.size(); k++) {
      R answer = round.task().run(blocks.get(k), memories.get(k));
      sum = sum == null ? answer : round.merge().apply(sum, answer);
    }
    return sum;
  }
}
