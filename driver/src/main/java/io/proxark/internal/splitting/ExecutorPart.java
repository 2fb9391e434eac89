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
  private final Workspace workspace;
  private final boolean stacked;

  /**
   * @param stacked whether each block has constraint rows of its own, as in a consensus. The blocks
   *     are then one block to the method, and the multiplier lives with them.
   */
  public ExecutorPart(Space space, boolean stacked, double accuracy) {
    super(space, accuracy);
    this.workspace = requireNonNull(space.workspace());
    this.stacked = stacked;
  }

  @Override
  public int count() {
    return stacked ? 1 : space().size();
  }

  @Override
  public Vec total(Vec u) {
    return stacked ? u : space().sum(u);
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
        Vec.register(first, null), Vec.register(first + 1, sum), Vec.register(first + 2, null));
  }

  /** Has each block put a point of its own choice in a register; the subgradient is left zero. */
  public Minimizer load(Round.Task<Block, double[]> point) {
    long first = workspace.allocate(2);
    Vec sum =
        ask(
            (block, memory) -> {
              memory.put(first, point.run(block, memory));
              memory.put(first + 1, block.operator().apply(memory.get(first)));
              return memory.get(first + 1);
            },
            workspace.constraints());
    return new Minimizer(Vec.register(first, null), Vec.register(first + 1, sum), Vec.ZERO);
  }
}
