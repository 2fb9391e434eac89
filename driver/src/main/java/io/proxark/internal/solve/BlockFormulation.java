package io.proxark.internal.solve;

import io.proxark.control.Options;
import io.proxark.internal.block.Block;
import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.block.ScaledBlock;
import io.proxark.internal.block.Survey;
import io.proxark.internal.function.Conjugate;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Round;
import io.proxark.internal.splitting.DriverPart;
import io.proxark.internal.splitting.ExecutorPart;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Part;
import io.proxark.internal.splitting.Space;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Vec;
import io.proxark.internal.splitting.Workspace;
import io.proxark.spi.ConvexFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A user's problem in the form that a method works on: scaled, cut into parts, and with a slack
 * block on the driver where the method takes only equations.
 *
 * @param rowScales D, which multiplies the constraints
 * @param parts the parts that hold the user's blocks; the slack, if any, comes after them
 */
record BlockFormulation(
    Coupling coupling, double[] rowScales, Splitting splitting, List<ExecutorPart> parts) {
  static boolean needsSlack(Coupling coupling, MethodKind kind) {
    return !kind.takesDual()
        && !(coupling instanceof Coupling.Between limits && limits.isEquation());
  }

  static BlockFormulation of(
      Workspace workspace,
      int blocks,
      Coupling coupling,
      double[] rowScales,
      Survey survey,
      MethodKind kind,
      Options options,
      int disjoint) {
    int m = coupling.size();
    double accuracy = Tuning.innerAccuracy(options);
    List<ExecutorPart> own =
        disjoint > 1
            ? List.of(
                new ExecutorPart(
                    new Space(workspace, 0, disjoint), ExecutorPart.Arrangement.DISJOINT, accuracy),
                new ExecutorPart(
                    new Space(workspace, disjoint, blocks),
                    ExecutorPart.Arrangement.SHARED,
                    accuracy))
            : kind.partition(workspace, blocks, true, options.parameters()).stream()
                .map(space -> new ExecutorPart(space, ExecutorPart.Arrangement.SHARED, accuracy))
                .toList();
    List<Part> parts = new ArrayList<>(own);
    int overlap = Math.max(1, (int) Vectors.maxAbs(survey.touching()));
    Vec b = Vec.ZERO;
    ConvexFunction dual = null;
    Coupling scaled =
        coupling instanceof Coupling.Between limits ? limits.scaled(rowScales) : coupling;
    if (needsSlack(coupling, kind)) {
      // Ax − z = 0 with z between the limits, or Ax + z = 0 at the cost g*(z).
      Block slack =
          scaled instanceof Coupling.Between limits
              ? limits.slack()
              : new FunctionBlock(
                  new Conjugate(((Coupling.Saddle) scaled).g()), DiagonalMatrix.identity(m, 1));
      parts.add(new DriverPart(slack, Space.DRIVER, accuracy));
      overlap++;
    } else if (scaled instanceof Coupling.Between limits) {
      b = limits.isEquation() ? Vec.of(limits.lower()) : b;
      dual = limits.isEquation() ? null : limits.dual();
    } else {
      dual = ((Coupling.Saddle) scaled).g();
    }
    return new BlockFormulation(
        coupling,
        rowScales,
        new Splitting(workspace, parts, Space.DRIVER, m, b, overlap, dual),
        own);
  }

  boolean hasSlack() {
    return splitting.parts().size() > parts.size();
  }

  /** The user's starting point. Methods that see only images get no x. */
  Iterate start(boolean fromBlocks, double @Nullable [] multiplier, MethodKind kind) {
    List<Vec> x = splitting.each(i -> Vec.ZERO);
    List<Vec> u = splitting.each(i -> Vec.ZERO);
    for (int i = 0; fromBlocks && i < parts.size(); i++) {
      Minimizer given = parts.get(i).load((block, memory) -> ((ScaledBlock) block).start());
      parts.get(i).startFrom(given.x());
      x.set(i, kind.needs() == MethodKind.Needs.SOLVE ? Vec.ZERO : given.x());
      u.set(i, given.u());
    }
    if (hasSlack()) {
      Vec image = splitting.total(u);
      x.set(parts.size(), coupling instanceof Coupling.Between ? image : image.times(-1));
      u.set(parts.size(), image.times(-1));
    }
    return new Iterate(
        x, u, multiplier == null ? Vec.ZERO : Vec.of(Vectors.over(multiplier, rowScales)));
  }

  /** A multiplier in the user's units. */
  double[] multiplier(Vec scaled) {
    return Vectors.times(rowScales, scaled.value(rowScales.length));
  }

  /** Σ A_i x_i over the user's blocks, in the user's units. */
  double[] image(List<Vec> u) {
    return Vectors.over(
        splitting.total(u.subList(0, parts.size())).value(rowScales.length), rowScales);
  }

  /** The sum over all the user's blocks of a task that is made for each part. */
  Vec ask(IntFunction<Round.Task<Block, double[]>> task, long answerSize) {
    Vec sum = Vec.ZERO;
    for (int i = 0; i < parts.size(); i++) {
      sum = sum.plus(parts.get(i).ask(task.apply(i), answerSize));
    }
    return sum;
  }

  /** The task by which each block reads its own x, in the user's units. */
  Round.Task<ScaledBlock, double[]> reader(List<Vec> x, boolean isDirection) {
    int[] ends = parts.stream().mapToInt(part -> part.space().to()).toArray();
    Operand[] operands = x.stream().limit(parts.size()).map(Vec::operand).toArray(Operand[]::new);
    return (block, memory) -> {
      int found = Arrays.binarySearch(ends, memory.block());
      Operand own = operands[found >= 0 ? found + 1 : -found - 1];
      return isDirection ? block.point(own, memory) : block.solution(own, memory);
    };
  }
}
