package io.proxark.internal.block;

import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Round;
import io.proxark.spi.LinearOperator;

/**
 * The step that solves a block's subproblem. It fills three registers, from {@code first} on, with
 * x̃, ũ = A x̃ and a subgradient, and answers ũ in the block's metric.
 */
public record Minimize(
    long first,
    double rho,
    Operand target,
    double delta,
    Operand centre,
    Operand start,
    double accuracy)
    implements Round.Task<Block, double[]> {
  @Override
  public double[] run(Block block, Memory memory) {
    LinearOperator operator = block.operator();
    Answer answer =
        block.minimize(
            new Subproblem(
                rho,
                target.spreadBy(block::spread).evaluate(memory, rho == 0 ? 0 : operator.rows()),
                delta,
                centre.evaluate(memory, delta == 0 ? 0 : operator.columns()),
                start.evaluate(memory, operator.columns()),
                accuracy),
            memory);
    double[] u = operator.apply(answer.x());
    memory.put(first, answer.x());
    memory.put(first + 1, u);
    memory.put(first + 2, answer.subgradient());
    return block.total(block.weigh(u));
  }
}
