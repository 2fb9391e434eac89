package io.proxark.internal.apps;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loop.Scale;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.lowrank.Misfit;
import io.proxark.internal.lowrank.RowSlice;
import io.proxark.internal.lowrank.Rows;
import io.proxark.internal.lowrank.TallNuclearNorm;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.method.Step;
import io.proxark.internal.report.Figure;
import io.proxark.internal.report.View;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Round;
import io.proxark.internal.solve.StackedProblem;
import io.proxark.internal.splitting.StackedPart;
import io.proxark.internal.splitting.Vec;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The problem of {@link LowRankModel} on a table, as L − Z = 0 with all rows on the executors. */
public final class TallLowRank {
  /**
   * At first λ/β, the farthest that a step of robust PCA moves a cell, is this multiple of the
   * median one.
   */
  private static final double REACH = 5;

  /**
   * A few unsettled rows raise the dual's spectral norm, and scaling all of it down wastes the
   * bound. A round that lowers only the values above 1 gains about this factor.
   */
  private static final double MENDABLE = 20;

  /** Below this share of the first singular value, one is an error of the solve. */
  private static final double NEGLIGIBLE = 1e-5;

  /**
   * The parts, which the table's blocks can read until it is closed.
   *
   * @param values the singular values of the low-rank part, falling
   * @param basis its right singular vectors, as rows
   */
  public record Found(
      Round.Task<Rows, Rows> lowRank,
      Round.Task<Rows, Rows> sparse,
      double[] values,
      DenseMatrix basis) {}

  private final NumberTable table;
  private final Misfit misfit;
  private final TallNuclearNorm nuclear;

  /** Of the sample's observed cells, ascending, with the wild ones cut down. */
  private final double[] sizes;

  TallLowRank(NumberTable table, Misfit misfit) {
    this.table = table;
    this.misfit = misfit;
    this.nuclear = new TallNuclearNorm(table.columns().size());
    this.sizes =
        Scale.tame(
            Arrays.stream(table.sample().values())
                .map(Math::abs)
                .filter(size -> size > 0)
                .sorted()
                .toArray());
  }

  public static TallLowRank robustPca(NumberTable table, OptionalDouble lambda, double noise) {
    return new TallLowRank(
        table,
        Misfit.robust(
            (double) table.rows(), table.columns().size(), table.observed(), lambda, noise));
  }

  public static TallLowRank completion(NumberTable table) {
    return new TallLowRank(table, Misfit.COMPLETION);
  }

  public Misfit misfit() {
    return misfit;
  }

  private double cells() {
    return (double) table.rows() * table.columns().size();
  }

  private double penalty() {
    return sizes.length == 0
        ? 1
        : misfit.completes()
            ? LowRankModel.firstPenalty(Vectors.norm(sizes) * Math.sqrt(cells() / sizes.length))
            : misfit.lambda() / (REACH * sizes[sizes.length / 2]);
  }

  public ModelRun.Solved<Found> solve(Loop loop) {
    MethodKind kind = StackedProblem.method(loop.options(), 2, MethodKind.RELAXED_ADMM);
    Misfit own = misfit;
    loop.identify("the penalties", own);
    Outcome<Found> outcome =
        new StackedProblem<>(
                table.blocks().view((rows, memory) -> new RowSlice(rows, own)),
                table.blocks(),
                List.of(nuclear, RowSlice.cost()),
                new double[] {1, -1},
                penalty(),
                Double.BYTES * cells())
            .solve(
                kind,
                misfit.completes() || misfit.isNoisy() ? Tuning.ANDERSON : Tuning.CONTINUATION,
                parts -> step -> assess(parts.get(0), step, loop.options().tolerance()),
                loop);
    return new ModelRun.Solved<>(outcome, kind.toString(), new double[0]);
  }

  /**
   * A Gram matrix loses the small singular values, so no figure here rests on one. The norms of the
   * low-rank part along its basis bound its nuclear norm, and of the dual only the largest counts.
   */
  private Supplier<Candidate<Found>> assess(
      StackedPart<RowSlice> part, Step step, double tolerance) {
    DenseMatrix basis = nuclear.basis(part.reply());
    Operand low = step.answers().get(0).x().operand();
    Operand z = step.answers().get(1).x().operand();
    Operand multiplier = step.multiplier().operand();
    double tame = Vectors.maxAbs(sizes);
    int width = basis.columns();
    int end = Misfit.Sums.SIZE + width * width;
    Function<DenseMatrix, Vec> evidence =
        excess ->
            part.ask(
                part.typed(
                    (block, memory) ->
                        block.evidence(
                            low.evaluate(memory, 0),
                            z.evaluate(memory, 0),
                            StackedPart.piece(multiplier, block, memory),
                            basis,
                            excess,
                            tame)),
                end);
    Vec first = evidence.apply(DenseMatrix.zeros(0, width));
    Misfit own = misfit;
    return () -> {
      double[] sums = first.value(0);
      double[] norms = Vectors.map(Arrays.copyOfRange(sums, end, sums.length), Math::sqrt);
      SymmetricEigen dual = dual(sums);
      Certificate certificate =
          LowRankModel.certificate(own, sums, Vectors.sum(norms), spectral(dual));
      if (certificate.error() > tolerance
          && certificate.error() < MENDABLE * tolerance
          && LowRankModel.certificate(own, sums, Vectors.sum(norms), 1).error() < tolerance) {
        double[] mended = evidence.apply(excess(dual)).value(0);
        certificate =
            LowRankModel.certificate(own, mended, Vectors.sum(norms), spectral(dual(mended)));
      }
      int[] kept = Vectors.where(basis.rows(), k -> norms[k] > NEGLIGIBLE * norms[0]);
      return new Candidate<>(
          new Found(
              (rows, memory) -> new RowSlice(rows, own).lowRank(low.evaluate(memory, 0)),
              (rows, memory) ->
                  new RowSlice(rows, own).sparse(low.evaluate(memory, 0), z.evaluate(memory, 0)),
              Vectors.select(norms, kept),
              basis.selectRows(kept)),
          certificate);
    };
  }

  /** The dual's squared singular values, with its right vectors. */
  private SymmetricEigen dual(double[] evidence) {
    return SymmetricEigen.of(
        DenseMatrix.square(
            Arrays.copyOfRange(
                evidence,
                Misfit.Sums.SIZE,
                Misfit.Sums.SIZE + nuclear.columns() * nuclear.columns())));
  }

  private static double spectral(SymmetricEigen dual) {
    return Math.sqrt(Vectors.maxAbs(dual.values()));
  }

  /** The E for which Y − Y EᵀE has no singular value above 1. */
  private static DenseMatrix excess(SymmetricEigen dual) {
    int[] over = Vectors.where(dual.values().length, k -> dual.values()[k] > 1);
    return DenseMatrix.of(
        over.length,
        dual.values().length,
        (k, j) ->
            Math.sqrt(1 - 1 / Math.sqrt(dual.values()[over[k]])) * dual.vectors().get(over[k], j));
  }

  /** That of a table with a row for each column, and a column for each vector of the basis. */
  public static List<String> basisHeader(int rank) {
    return IntStream.rangeClosed(0, rank).mapToObj(k -> k == 0 ? "column" : "v" + k).toList();
  }

  /** The report's pictures, which need no round. */
  public View view(Found found) {
    String subject =
        "A table of "
            + View.count(table.rows(), "row")
            + " and "
            + View.count(table.columns().size(), "column")
            + (misfit.completes()
                ? ", filled in with the rank "
                : ", as sparse errors and a part of rank ")
            + found.values().length
            + ".";
    return found.values().length == 0
        ? View.of(subject)
        : View.of(
            subject,
            Figure.bars("Singular values", found.values(), k -> Integer.toString(k + 1)),
            Figure.matrix("The basis", "Each row is a right singular vector.", found.basis()));
  }
}
