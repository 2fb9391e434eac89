package io.proxark.internal.splitting;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.block.Block;
import io.proxark.internal.block.StackedFunction;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Piece;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;

/**
 * One block of a method, whose matrix is ±I and whose vectors have a piece on each of the engine's
 * blocks. So has the multiplier, and the driver holds none of them.
 */
public final class StackedPart<B extends Block> extends Part {
  private final Workspace workspace;
  private final StackedFunction<B> function;
  private final double sign;
  private double[] reply = Program.NOTHING;

  /** The blocks of the space must be of the function's type. */
  public StackedPart(Space space, StackedFunction<B> function, double sign) {
    super(space, 0);
    this.workspace = requireNonNull(space.workspace());
    this.function = function;
    this.sign = sign;
  }

  @Override
  public int count() {
    return 1;
  }

  @Override
  public Vec total(Vec u) {
    return u;
  }

  @Override
  public Vec adjoint(Vec y) {
    return y.times(sign);
  }

  @Override
  public Vec ask(Round.Task<? super Block, double[]> task, long answerSize) {
    return space().submit(task, answerSize);
  }

  @Override
  public <R> R read(String name, long answerSize, Round.Task<Block, R> task, Round.Merge<R> merge) {
    return workspace.read(new Round<>(name, Round.Access.READ, answerSize, task, merge));
  }

  /** The driver's, in the last subproblem. */
  public double[] reply() {
    return reply;
  }

  /** A task on this part's kind of block. */
  @SuppressWarnings("unchecked")
  public Round.Task<Block, double[]> typed(Round.Task<B, double[]> task) {
    return (block, memory) -> task.run((B) block, memory);
  }

  /** An exchange sends the round that is being filled. What follows it travels with the next. */
  @Override
  Minimizer run(double rho, Vec target, double delta, Vec centre, Vec start, double innerAccuracy) {
    double weight = rho + delta;
    StackedFunction<B> own = function;
    Vec v = target.times(sign * rho / weight).plus(delta / weight, centre);
    Operand operand = v.operand();
    if (own.exchange() != StackedFunction.Exchange.NONE) {
      Round.Task<Block, double[]> summary =
          typed((block, memory) -> own.summary(block, piece(operand, block, memory)));
      Vec summaries =
          own.exchange() == StackedFunction.Exchange.SUM
              ? ask(summary, reply.length)
              : space().gather(summary);
      reply = own.reply(weight, summaries.value(0));
    }
    double[] told = reply;
    long register = workspace.allocate(1);
    ask(
        typed(
            (block, memory) -> {
              memory.put(register, own.prox(block, weight, piece(operand, block, memory), told));
              return Program.NOTHING;
            }),
        0);
    Vec x = Vec.register(register, null);
    return new Minimizer(x, x.times(sign), v.minus(x).times(weight));
  }

  public static Piece piece(Operand vector, Block block, Memory memory) {
    long[] registers = vector.registers();
    return new Piece(
        vector,
        memory,
        registers.length > 0 ? memory.get(registers[0]).length : block.operator().columns());
  }
}
