package io.proxark.internal.rows;

import io.proxark.internal.data.Examples;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.NewtonAlm;
import io.proxark.internal.newton.Schedule;
import io.proxark.internal.newton.Shape;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.share.Share;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A block of rows as a share of a consensus: its part of the mean loss.
 *
 * @param weight that of the rows of all blocks
 */
public record RowShare(Examples examples, Spec spec, double weight) implements Share {
  /** What all blocks have in common. */
  public record Spec(DataTerm.Spec term, Shape shape, Budget budget) implements Serializable {}

  private DataTerm term(Memory memory, Schedule schedule) {
    return spec.term().over(Rounds.of(examples, memory), spec.budget(), schedule, weight);
  }

  @Override
  public Look look(double[] z, HessianRequest request, Memory memory) {
    DataTerm term = term(memory, new Schedule(spec.shape()));
    double[] sums = term.sums(z, request);
    int order = request.variables().length;
    return new Look(Arrays.copyOf(sums, sums.length - order * order), term.point(z, sums, request));
  }

  @Override
  public NewtonAlm.Problem problem(Memory memory) {
    Shape own =
        new Shape(
            spec.shape().reach(), examples.count(), spec.shape().quadratic(), false, false, false);
    Schedule schedule = new Schedule(own);
    return new NewtonAlm.Problem(term(memory, schedule), own, spec.budget(), schedule, 0);
  }
}
