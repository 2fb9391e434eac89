package io.proxark.internal.consensus;

import io.proxark.internal.block.Answer;
import io.proxark.internal.block.Block;
import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.block.PenaltyBlock;
import io.proxark.internal.block.Subproblem;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.function.ElasticNet;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.linalg.Weights;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loop.Scale;
import io.proxark.internal.loop.SplittingRun;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.Duality;
import io.proxark.internal.newton.KinkBudget;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.SecantBudget;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.share.ConsensusBlock;
import io.proxark.internal.share.Pull;
import io.proxark.internal.share.UserShare;
import io.proxark.spi.ConvexFunction;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The driver's side of a user's consensus: minimize g(z) + Σ f_i(z, w_i), where block i has its own
 * w_i. The certificate is each variable's slope, relative to the blocks' own slopes in it, so that
 * units do not matter.
 */
public final class SharedVariables implements Centre<SharedVariables.Solution> {
  /** z, and Σ ∇f_i there. */
  public record Solution(double[] shared, double[] prices) {}

  /**
   * Nothing is known of a user's functions but their size, so Hessians are formed while they fit.
   */
  public static final Budget BUDGET =
      new Budget(
          FunctionBlock.LARGEST_FACTORED,
          FunctionBlock.LARGEST_FACTORED,
          false,
          0,
          0,
          0,
          0,
          SecantBudget.NONE,
          KinkBudget.NONE);

  private final Engine<UserShare> engine;
  private final ConvexFunction penalty;
  private final int size;
  private final Scale gradients = new Scale();
  private final List<Scale> slopes;
  private final Scale objective = new Scale();
  private double[] sums = Program.NOTHING;
  private double lowest = Double.POSITIVE_INFINITY;

  private SharedVariables(Engine<UserShare> engine, ConvexFunction penalty, int size) {
    this.engine = engine;
    this.penalty = penalty;
    this.size = size;
    this.slopes = Stream.generate(Scale::new).limit(size).toList();
  }

  public static Outcome<Solution> solve(
      Engine<UserShare> engine, ConvexFunction penalty, int size, MethodKind kind, Loop loop) {
    Consensus.Effort effort =
        new Consensus.Effort(engine.blocks(), BUDGET.largestHessian(), Consensus.EXACT, false);
    Consensus<Solution> consensus =
        new Consensus<>(new SharedVariables(engine, penalty, size), kind, loop.options(), effort);
    return loop.run(new SplittingRun<>(consensus, Tuning.ANDERSON, loop.options()));
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public double[] start() {
    return penalty.nearestInDomain(new double[size]);
  }

  @Override
  public Rounds<ConsensusBlock> blocks() {
    engine.reset();
    int shared = size;
    return engine.view((share, memory) -> new ConsensusBlock(share, shared, memory));
  }

  /** As a block whose matrix is the root of the metric, it has the best solver that g allows. */
  @Override
  public Answer minimize(Pull pull, double[] from, double accuracy) {
    Weights metric = pull.metric();
    Matrix root =
        metric.isDiagonal()
            ? new DiagonalMatrix(Vectors.map(metric.values(), Math::sqrt))
            : Cholesky.ofSemidefinite(metric.matrix()).upper();
    Block block =
        penalty instanceof ElasticNet net
            ? new PenaltyBlock(
                CoefficientPenalty.of(
                    net.weights().expand(size),
                    Vectors.filled(size, net.ridge()),
                    Vectors.filled(size, Double.NEGATIVE_INFINITY),
                    Vectors.filled(size, Double.POSITIVE_INFINITY),
                    List.of()),
                root,
                0)
            : new FunctionBlock(penalty, root);
    return block.minimize(
        new Subproblem(1, root.apply(pull.centre()), 0, Program.NOTHING, from, accuracy * accuracy),
        new Memory(0));
  }

  @Override
  public Point point(double[] z, double[] found) {
    sums = found;
    return new Point(
        z,
        sums[0],
        Arrays.copyOfRange(sums, UserShare.SCALARS, UserShare.SCALARS + size),
        null,
        1,
        0,
        Duality.ofPenalty(sums[0], 0, 0));
  }

  @Override
  public Candidate<Solution> certify(Point point, double[] subgradient) {
    double[] z = point.x();
    double value = point.value() + penalty.value(z);
    Solution solution = new Solution(z, point.gradient());
    double[] own = Vectors.of(size, j -> Math.sqrt(sums[UserShare.SCALARS + size + j]));
    // The slopes at a point that overshot say nothing of the problem's scale.
    if (value < lowest) {
      lowest = value;
      gradients.observe(Vectors.norm(own));
      objective.observe(gradients.peak() * Vectors.norm(z));
      IntStream.range(0, size).forEach(j -> slopes.get(j).observe(own[j]));
    }
    if (subgradient.length == 0) {
      return new Candidate<>(solution, new Certificate(value, 1, 0, 1));
    }
    double[] residual = Vectors.plus(point.gradient(), subgradient);
    double terms = sums[1] + Vectors.sumAbs(Vectors.times(z, subgradient));
    double[] ofShared =
        Vectors.of(
            size,
            j ->
                slopes
                    .get(j)
                    .against(Math.abs(residual[j]), Math.max(own[j], Math.abs(subgradient[j])), 1));
    double ofOwn =
        gradients.against(
            Math.sqrt(sums[sums.length - 1]),
            Math.max(Vectors.norm(own), Vectors.norm(subgradient)),
            1);
    return new Candidate<>(
        solution,
        new Certificate(
            value,
            objective.against(
                Vectors.sumAbs(Vectors.times(residual, z)), Scale.ofObjective(value, terms), 1),
            0,
            Math.max(Vectors.maxAbs(ofShared), ofOwn)));
  }
}
