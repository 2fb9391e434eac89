package io.proxark.internal.interior;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Operand;
import java.io.Serializable;

/**
 * A point of all members, with its standing. The members' part stays in the registers, and can be
 * read until the next step.
 *
 * @param shared the shared unknowns
 */
public record Found(Errors.Standing standing, double[] shared, Reader reader) {
  /** The point is that of the embedding with this τ. */
  public record Reader(Operand point, double tau) implements Serializable {
    /** In the user's units. */
    public double[] x(Pack pack, Memory memory, int member) {
      return pack.members().get(member).solution(pack.v(point.evaluate(memory, 0), member), tau);
    }

    /** −qᵀx of a member, which on a ray is how fast its cost falls. */
    public double fall(Pack pack, Memory memory, int member) {
      Member own = pack.members().get(member);
      return Vectors.dot(
          own.right(),
          0,
          point.evaluate(memory, 0),
          pack.starts()[member],
          own.layout().variables());
    }
  }
}
