package io.proxark.internal.solve;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.check.Checks;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.function.LeastSquares;
import io.proxark.internal.interior.ConeForm;
import io.proxark.internal.interior.ConeProgram;
import io.proxark.internal.interior.Found;
import io.proxark.internal.interior.Member;
import io.proxark.internal.interior.Pack;
import io.proxark.internal.interior.Sparsity;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.spi.InvalidInputException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The end of a user's own block problem.
 *
 * @param average of the predictors, if the options asked for it
 */
public record SolvedBlocks(
    Outcome<BlockSolution> outcome, String method, Optional<BlockSolution> average) {
  /** The products of one block's factor: some seconds. Beyond that a splitting costs less. */
  private static final double MOST_WORK = 1e10;

  /** The name of a method of any kind, or else an error. */
  public static void checkMethod(Options options) {
    options.method().filter(name -> !name.equals(InteriorRun.NAME)).ifPresent(MethodKind::named);
  }

  /** Where some block is a program, and all can be, interior steps are the default. */
  public static SolvedBlocks of(
      Engine<UserBlock> engine, Coupling coupling, double @Nullable [] multiplier, Loop loop) {
    Options options = loop.options();
    boolean asked = options.method().equals(Optional.of(InteriorRun.NAME));
    BlockSolver solver =
        new BlockSolver(
            engine,
            coupling,
            asked ? options.withMethod("auto") : options,
            BlockSolver.Advice.NONE.startingAt(multiplier));
    if (asked
        || (solver.hasPrograms()
            && BlockSolver.isLeftOpen(options)
            && coupling.size() <= InteriorRun.MOST_SHARED)) {
      String obstacle =
          coupling instanceof Coupling.Between
              ? engine.run(
                  Round.<UserBlock, String>of(
                      "state the programs", SolvedBlocks::obstacle, (a, b) -> a.isEmpty() ? b : a))
              : "the problem is a saddle point";
      if (obstacle.isEmpty()) {
        return byInteriorSteps(engine, (Coupling.Between) coupling, multiplier, loop);
      }
      require(!asked, "{} needs cone programs between limits, but {}", InteriorRun.NAME, obstacle);
    }
    Outcome<BlockSolution> outcome = loop.run(solver);
    return new SolvedBlocks(outcome, solver.method().toString(), solver.average());
  }

  private static SolvedBlocks byInteriorSteps(
      Engine<UserBlock> engine,
      Coupling.Between limits,
      double @Nullable [] multiplier,
      Loop loop) {
    loop.identify("the method", InteriorRun.NAME);
    PackProblem<UserBlock> problem =
        new PackProblem<>(
            engine,
            SolvedBlocks::open,
            limits.size(),
            limits,
            multiplier == null ? null : Vectors.times(-1, multiplier),
            1);
    Outcome<Optional<Found>> outcome =
        new PackSolver(limits.size(), loop.options()).solve(problem, loop);
    Found.Reader reader = outcome.solution().map(Found::reader).orElse(null);
    BlockSolution solution =
        new BlockSolution(
            (block, memory) ->
                reader == null
                    ? Vectors.filled(block.operator().columns(), Double.NaN)
                    : Arrays.copyOf(
                        reader.x(open(block, memory).pack(), memory, 0),
                        block.operator().columns()),
            outcome
                .solution()
                .map(found -> Vectors.times(-1, found.shared()))
                .orElseGet(() -> Vectors.filled(limits.size(), Double.NaN)),
            null);
    return new SolvedBlocks(outcome.with(solution), InteriorRun.NAME, Optional.empty());
  }

  /** Empty if the block can be a program. */
  private static String obstacle(UserBlock block, Memory memory) {
    try {
      open(block, memory);
      return "";
    } catch (InvalidInputException refused) {
      return "blocks[" + memory.block() + "] is none: " + refused.getMessage();
    }
  }

  private record Single(Pack pack, int number) implements PackProblem.Packed {
    @Override
    public String name(int member) {
      return "blocks[" + number + "]";
    }
  }

  private static PackProblem.Packed open(UserBlock block, Memory memory) {
    return memory.cached(
        "program",
        "",
        () -> {
          int n = block.operator().columns();
          require(
              n <= FunctionBlock.LARGEST_FACTORED || !(block.function() instanceof LeastSquares),
              "its Hessian would be too large");
          SparseMatrix whole = ConeForm.entries(block.operator());
          int[] at =
              Vectors.where(whole.rows(), i -> i == 0 || whole.starts()[i] < whole.starts()[i + 1]);
          SparseMatrix a = SparseMatrix.ofRows(whole, at);
          ConeProgram program = ConeForm.of(block.function(), n);
          Sparsity layout =
              new Sparsity.Cache(MOST_WORK)
                  .of(program, a, false)
                  .orElseThrow(() -> Checks.invalid("its factor would cost too much"));
          return new Single(Pack.of(List.of(Member.of(layout, program, a, at))), memory.block());
        });
  }
}
