package io.proxark.internal.splitting;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.block.Block;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Steps;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Queues steps for the blocks, and sends them as one round when an answer is first needed. */
public final class Workspace {
  private final Engine.Rounds<? extends Block> rounds;
  private final int constraints;
  private long nextRegister;
  private Batch batch = new Batch();

  private static final class Batch {
    private final List<Program.Step<Block>> steps = new ArrayList<>();
    private long answerSize;
    private double @Nullable [][] answers;
  }

  /** The registers of the engine must be empty. */
  public Workspace(Engine.Rounds<? extends Block> rounds, int constraints) {
    this.rounds = rounds;
    this.constraints = constraints;
  }

  /** The length of A_i x_i. */
  int constraints() {
    return constraints;
  }

  /** The first of that many unused registers. Each is written once. */
  long allocate(int count) {
    nextRegister += count;
    return nextRegister - count;
  }

  /** Queues a step whose answers hold about that many numbers, and returns their sum or join. */
  Vec submit(Program.Step<Block> step, long answerSize) {
    Batch own = batch;
    int index = own.steps.size();
    own.steps.add(step);
    own.answerSize += answerSize;
    return Vec.lazy(
        () -> {
          if (own.answers == null) {
            flush();
          }
          return requireNonNull(own.answers)[index];
        });
  }

  /** Sends what is queued. */
  public void flush() {
    Batch sent = batch;
    if (!sent.steps.isEmpty()) {
      batch = new Batch();
      Program<Block> program = new Program<>(List.copyOf(sent.steps));
      sent.steps.clear();
      sent.answers =
          rounds.run(
              new Round<>("iteration", Round.Access.WRITE, sent.answerSize, program, program));
    }
  }

  /** Runs a task that only reads registers, in a round of its own, which a fault never replays. */
  void read(String name, Round.Task<Block, double[]> task) {
    flush();
    rounds.run(Round.sum(name, Round.Access.READ, 0, task));
  }

  /** Frees, in the next round, every register that these vectors do not use. */
  public void keepOnly(List<Vec> live) {
    java.util.stream.LongStream.Builder registers = java.util.stream.LongStream.builder();
    live.forEach(vector -> vector.forEachRegister(registers));
    batch.steps.add(
        new Program.Step<>(
            0, Integer.MAX_VALUE, false, new Steps.KeepOnly(registers.build().sorted().toArray())));
  }
}
