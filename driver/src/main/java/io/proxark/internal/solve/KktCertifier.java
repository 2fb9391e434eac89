package io.proxark.internal.solve;

import io.proxark.control.Options;
import io.proxark.internal.block.Evidence;
import io.proxark.internal.block.Survey;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Certifier;
import io.proxark.internal.method.Step;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Vec;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Certifies by the optimality conditions of the user's own, unscaled problem. Each block's answer
 * comes with a subgradient s_i, so the dual residual is s_i − A_iᵀλ, and f*(s) = ⟨s, x⟩ − f(x)
 * gives the gap ⟨s − Aᵀλ, x⟩ + λᵀ(Ax − b) with no conjugate to evaluate. Its two terms may not
 * cancel.
 */
final class KktCertifier implements Certifier<KktCertifier.Point> {
  /**
   * Handles to x, valid until the run goes on, and the multiplier; with the drift of both where
   * that proves that there is no optimum.
   */
  record Point(List<Vec> x, double[] multiplier, @Nullable Point ray) {}

  private static final double ROUNDING = 1e-14;

  private final Formulation form;
  private final Options options;
  private final Rays rays;
  private final Magnitude primal = new Magnitude();
  private final Magnitude dual = new Magnitude();
  private final Magnitude objective = new Magnitude();

  KktCertifier(Formulation form, Survey survey, Options options) {
    this.form = form;
    this.options = options;
    this.rays = new Rays(form, survey.gain());
  }

  @Override
  public Supplier<Candidate<Point>> assess(Step step) {
    List<Minimizer> answers = step.answers();
    double[] y = multiplier(step);
    Vec sums =
        form.ask(
            i ->
                new Evidence.Optimality(
                    answers.get(i).x().operand(), answers.get(i).subgradient().operand(), y),
            7);
    Point point = new Point(Minimizer.points(answers), y, null);
    Rays.Test test = rays.probe(point);
    double[] image = form.image(Minimizer.images(answers));
    return () -> {
      Evidence.Sums evidence = Evidence.Sums.of(sums.value(0));
      Certificate certificate = certify(step, y, image, evidence);
      Rays.Proof proof =
          test.proof(evidence, certificate.primalResidual() <= Math.max(options.tolerance(), 1e-9));
      return proof == null
          ? new Candidate<>(point, certificate)
          : new Candidate<>(
              new Point(point.x(), y, proof.ray()), certificate.withVerdict(proof.status()));
    };
  }

  /** The papers report the corrected λ. The predictor is better, and is in g's domain. */
  private double[] multiplier(Step step) {
    if (form.coupling() instanceof Coupling.Between limits) {
      return limits.admissible(
          form.multiplier(options.plain() ? step.next().multiplier() : step.multiplier()));
    }
    if (!form.hasSlack()) {
      return form.multiplier(step.multiplier());
    }
    return ((Coupling.Saddle) form.coupling())
        .g()
        .nearestInDomain(form.multiplier(slack(step).subgradient()));
  }

  private static Minimizer slack(Step step) {
    return step.answers().get(step.answers().size() - 1);
  }

  private Certificate certify(Step step, double[] y, double[] image, Evidence.Sums sums) {
    double value = sums.value();
    double violation;
    double slackness;
    double size = sums.imageNorm();
    if (form.coupling() instanceof Coupling.Between limits) {
      violation = Vectors.distance(image, limits.box().nearestInDomain(image));
      slackness = Vectors.dot(y, image) - limits.leastProduct(y);
      size = limits.magnitude() > 0 ? Math.max(limits.magnitude(), 1e-3 * size) : size;
    } else {
      double[] z = (form.hasSlack() ? slack(step).x().times(-1) : step.slack()).value(image.length);
      violation = Vectors.distance(image, z);
      slackness = Vectors.dot(y, Vectors.minus(image, z));
      value -= Vectors.dot(y, image) + ((Coupling.Saddle) form.coupling()).g().value(y);
    }
    double prices = Math.max(sums.subgradientNorm(), sums.priceNorm());
    objective.observe(prices * sums.pointNorm());
    // Where the optimum and its prices are all zero, nothing else tells rounding from an error.
    double rounding = ROUNDING * Math.min(1, sums.pointNorm());
    double gap = Math.abs(sums.residualTimesPoint()) + Math.abs(slackness);
    return new Certificate(
        value,
        objective.relative(
            gap <= rounding * Math.min(1, sums.pointNorm()) ? 0 : gap, Math.abs(value)),
        primal.relative(violation, size),
        dual.relative(sums.residualNorm() <= rounding ? 0 : sums.residualNorm(), prices));
  }

  @Override
  public List<Vec> retained() {
    return rays.retained();
  }
}
