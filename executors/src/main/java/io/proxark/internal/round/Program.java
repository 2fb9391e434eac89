package io.proxark.internal.round;

import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.List;

/** The steps that travel together in one round. Each runs on a range of blocks. */
public record Program<B>(List<Step<B>> steps)
    implements Round.Task<B, double[][]>, Round.Merge<double[][]> {
  /** The answer of a step that has nothing to report. */
  @SuppressWarnings("MutablePublicArray") // It is empty.
  public static final double[] NOTHING = {};

  /**
   * A task for the blocks numbered {@code from} up to, but not including, {@code to}.
   *
   * @param gather whether the answers are joined end to end, rather than added
   */
  public record Step<B>(int from, int to, boolean gather, Round.Task<? super B, double[]> task)
      implements Serializable {}

  @Override
  public double[][] run(B block, Memory memory) {
    double[][] answers = new double[steps.size()][];
    for (int k = 0; k < answers.length; k++) {
      Step<B> step = steps.get(k);
      boolean applies = memory.block() >= step.from() && memory.block() < step.to();
      answers[k] = applies ? step.task().run(block, memory) : NOTHING;
    }
    return answers;
  }

  @Override
  public double[][] apply(double[][] earlier, double[][] later) {
    for (int k = 0; k < earlier.length; k++) {
      if (earlier[k].length == 0) {
        earlier[k] = later[k];
      } else if (later[k].length > 0) {
        // Answers may be registers, so they are not added in place.
        earlier[k] =
            steps.get(k).gather()
                ? Vectors.concat(earlier[k], later[k])
                : Vectors.plus(earlier[k], later[k]);
      }
    }
    return earlier;
  }
}
