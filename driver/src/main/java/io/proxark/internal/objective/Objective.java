package io.proxark.internal.objective;

import io.proxark.internal.data.Fold;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Family;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.rows.DataTerm;
import io.proxark.internal.score.Assessment;
import io.proxark.internal.terms.Schema;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a fit minimizes beside its penalty, on given rows, and all that is computed of it
 * afterwards. Whatever is estimated outside the convex solve is fixed in it. An x is in the
 * design's variables.
 */
public interface Objective {
  /** A fitted x, with the rows that it was fitted to; null for all. */
  record Trained(@Nullable Fold fold, double[] x) {}

  Ground ground();

  /** The design's, unless its parameter has been estimated. */
  default Family family() {
    return ground().design().family();
  }

  /** The mean loss of these rows; null for all. */
  DataTerm.Spec term(@Nullable Fold fold);

  /** A part of that loss which the driver computes by itself. */
  default Optional<SmoothTerm> added(@Nullable Fold fold) {
    return Optional.empty();
  }

  /** That of the shared coefficients, with any of the objective's own. */
  default CoefficientPenalty penalty(CoefficientPenalty shared) {
    return shared;
  }

  /**
   * A search from here, if something is to be estimated at this penalty of the shared coefficients.
   */
  default Optional<Estimation> estimation(CoefficientPenalty shared) {
    return Optional.empty();
  }

  /** With the θ of an earlier model as its first guess, as far as that has the same terms. */
  default Objective after(Earlier earlier) {
    return this;
  }

  /** Shared variables, with the earlier model's levels where the names match. */
  default double[] withLevels(double[] shared, Earlier earlier) {
    return shared;
  }

  /** At the same θ, for other penalties and other rows than it was estimated with. */
  default Objective settled() {
    return this;
  }

  /** As the user is told it. */
  default LinearModel model(double[] x) {
    return ground().design().model(x).withLoss(family());
  }

  /** The way back from {@link #model}. */
  default double[] variables(LinearModel model) {
    return ground().design().variables(model);
  }

  /**
   * A Gram matrix of one output's variables, in which a standardized column has the size 1, less
   * what the objective cannot tell from a shift.
   */
  DenseMatrix gram(int[] variables);

  /** For each model, the weight of the rows outside the fold and their summed loss. */
  double[] heldOut(Fold training, List<double[]> models);

  /** Of one fit on all rows, or of a fit for each fold on the rows outside it. */
  Assessment assess(List<Trained> fits);

  /** Whether it has {@link #goodness} and {@link #inference}. */
  boolean isLikelihood();

  /** Why a likelihood has no errors of this kind, if it has none. */
  default Optional<String> refusal(Errors kind) {
    return Optional.empty();
  }

  /** At a minimizer, in which these variables were fitted. */
  Goodness goodness(Outcome<double[]> fit, int[] variables);

  /** At a minimizer without a penalty. Empty if the variables are collinear. */
  Optional<Inference> inference(double[] x, int[] variables, Errors kind, Goodness goodness);

  /** Hands over the tables that the blocks make, and says what has become of the schema's keys. */
  default KeyReport keep(Keeper keeper, Schema schema, Outcome<double[]> fit) {
    return KeyReport.NONE;
  }

  /** What the user should know of what was estimated. */
  default List<String> notes() {
    return List.of();
  }
}
