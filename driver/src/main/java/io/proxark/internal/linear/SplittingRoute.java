package io.proxark.internal.linear;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certifier;
import io.proxark.internal.loop.Iteration;
import io.proxark.internal.loop.SplittingRun;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.Method;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.method.Step;
import io.proxark.internal.method.newton.NewtonAlm;
import io.proxark.internal.penalty.CoefficientPenalty;
import io.proxark.internal.round.Program;
import io.proxark.internal.rows.Fold;
import io.proxark.internal.rows.LossSums;
import io.proxark.internal.rows.Standardization;
import io.proxark.internal.splitting.Splitting;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the two splits share when one of the papers' methods fits the model. */
abstract class SplittingRoute implements Route {
  final Design design;
  final Standardization units;
  final MethodKind kind;
  final Options options;
  final @Nullable Fold fold;
  private final DualityGap gap;
  private final Couplings none;

  /** The last point that was certified, from which the next run starts. */
  double[] x;

  SplittingRoute(Design design, MethodKind kind, Options options, @Nullable Fold fold) {
    require(
        !design.spec().isCoupled(),
        "{} does not fit a model with a fused penalty or linear constraints. Use {}, the default",
        kind,
        NewtonAlm.NAME);
    this.design = design;
    this.units = design.units();
    this.kind = kind;
    this.options = options;
    this.fold = fold;
    this.none = Couplings.none(units.size());
    this.gap = new DualityGap(design, none);
    this.x =
        options.plain()
            ? design.penalty(0).nearestInDomain(new double[units.size()])
            : design.start();
  }

  abstract SplittingRun.Setup<double[]> setUp(CoefficientPenalty penalty);

  @Override
  public Iteration<double[]> toward(CoefficientPenalty penalty) {
    return new SplittingRun<>(() -> setUp(penalty), Tuning.ANDERSON, options);
  }

  /** The method, starting from the given penalty unless the user chose one. */
  Method method(Splitting problem, double penalty) {
    Method method = kind.create(problem, options.parameters());
    return MethodKind.setsScale(options.parameters()) ? method : method.rebalanced(penalty);
  }

  /** The sums hold the gradient in the data's units. */
  Candidate<double[]> certify(CoefficientPenalty penalty, double[] point, LossSums sums) {
    x = point;
    double[] gradient = units.gradient(1 / sums.weight, sums.gradient);
    return new Candidate<>(
        point, gap.certify(penalty, point, sums, gradient, none.at(point, Program.NOTHING, 1, 0)));
  }

  /** A certifier whose solutions are on the driver. */
  static Certifier<double[]> lasting(Certifier<double[]> certifier) {
    return new Certifier<>() {
      @Override
      public Supplier<Candidate<double[]>> assess(Step step) {
        return certifier.assess(step);
      }

      @Override
      public boolean solutionsLast() {
        return true;
      }
    };
  }

  @Override
  public void startFrom(double[] solution) {
    x = solution;
  }
}
