package io.proxark.internal.splitting;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.block.Block;
import io.proxark.internal.block.Minimize;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;

/** Blocks of the engine. */
public final class ExecutorPart extends Part {
  /** How the blocks of a part share the constraints. */
  public enum Arrangement {
    /** Their images add up, and each is a block to the method. */
    SHARED,
    /** Their images add up, but never overlap or are damped already. They count as one block. */
    DISJOINT,
    /** Each has rows of its own, as in a consensus. They are one block, and hold the multiplier. */
    STACKED
  }

  private final Workspace workspace;
  private final Arrangement arrangement;

  public ExecutorPart(Space space, Arrangement arrangement, double accuracy) {
    super(space, accuracy);
    this.workspace = requireNonNull(space.workspace());
    this.arrangement = arrangement;
  }

  @Override
  public int count() {
    return arrangement == Arrangement.SHARED ? space().size() : 1;
  }

  @Override
  public Vec total(Vec u) {
    return arrangement == Arrangement.STACKED ? u : space().sum(u);
  }

  @Override
  public Vec adjoint(Vec y) {
    if (y.isZero()) {
      return y;
    }
    long register = workspace.allocate(1);
    space().submit(new Adjoint(register, y.operand()), 0);
    return Vec.register(register, null);
  }

  private record Adjoint(long register, Operand y) implements Round.Task<Block, double[]> {
    @Override
    public double[] run(Block block, Memory memory) {
      memory.put(register, block.operator().adjoint(y.evaluate(memory, 0)));
      return Program.NOTHING;
    }
  }

  @Override
  public Vec ask(Round.Task<? super Block, double[]> task, long answerSize) {
    return space().submit(task, answerSize);
  }

  /** The part must hold all of the engine's blocks. */
  @Override
  public <R> R read(String name, long answerSize, Round.Task<Block, R> task, Round.Merge<R> merge) {
    return workspace.read(new Round<>(name, Round.Access.READ, answerSize, task, merge));
  }

  @Override
  Minimizer run(double rho, Vec target, double delta, Vec centre, Vec start, double innerAccuracy) {
    Operand targetOperand = target.operand();
    long first = workspace.allocate(3);
    Vec sum =
        ask(
            new Minimize(
                first, rho, targetOperand, delta, centre.operand(), start.operand(), innerAccuracy),
            workspace.constraints());
    return new Minimizer(
        Vec.register(first, null),
        Vec.register(first + 1, workspace.unweighed(sum)),
        Vec.register(first + 2, null));
  }

  /** Has each block put a point of its own choice in a register; the subgradient is left zero. */
  public Minimizer load(Round.Task<Block, double[]> point) {
    long first = workspace.allocate(2);
    Vec sum =
        ask(
            (block, memory) -> {
              memory.put(first, point.run(block, memory));
              memory.put(first + 1, block.operator().apply(memory.get(first)));
              return block.total(memory.get(first + 1));
            },
            workspace.constraints());
    return new Minimizer(Vec.register(first, null), Vec.register(first + 1, sum), Vec.ZERO);
  }
}
