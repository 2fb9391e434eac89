package io.proxark.internal.model;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.function.Chain;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.newton.PenalizedQuadratic;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.Runs;
import io.proxark.internal.newton.SmoothTerm;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Completes a certificate where coefficients have no penalty. Their gradient r can be small far
 * from the optimum: if columns are nearly dependent, if a few rows dwarf the rest, or if there is
 * none. The Newton step d = H⁻¹r tells, and its gain rᵀd does not depend on how the columns are
 * mixed.
 */
public final class FreeVariables {

  /** Below this root of the gain, what fades out is no wild row that hides the others' pull. */
  private static final double FADED = 1e-6;

  /** A column is named if the others explain all but this share of its variance. */
  private static final double COLLINEAR = 1e-8;

  /** A column is dropped if those before it leave less than this share, which is near rounding. */
  private static final double ALIASED = 1e-11;

  /** A feature is named if it moves by this share of the largest move. */
  private static final double INVOLVED = 0.02;

  /** A step by products is this exact, as its gain need only be right in size. */
  private static final double ACCURACY = 1e-2;

  /** No slope can part a chain that is this many times as strong. */
  private static final double RIGID = 1e100;

  /** A smaller sample saves little more, and would bound the gain too loosely. */
  private static final int LONGEST_STRIDE = 12;

  /**
   * The spread of the log times over a Weibull scale that counts as 0. A Hessian holds its square,
   * and so cannot follow it further.
   */
  private static final double VANISHED = 1e6;

  private static final int MOST_NAMES = 10;
  private static final String SEPARATED = "some rows are separated from the rest by";

  private final Design design;
  private final Traits traits;
  private final Couplings couplings;
  private final int largestHessian;
  private final boolean samples;
  private final Options options;
  private final Set<String> warned = new HashSet<>();
  private boolean knownIndependent;

  public FreeVariables(
      Design design,
      Traits traits,
      Couplings couplings,
      int largestHessian,
      boolean samples,
      Options options) {
    this.traits = traits;
    this.samples = samples;
    this.couplings = couplings;
    this.design = design;
    this.largestHessian = largestHessian;
    this.options = options;
  }

  /**
   * The intercepts, and the coefficients that are free; none if there is no such coefficient. A
   * chain is free, to move as a whole, if all its members are.
   */
  public int[] among(CoefficientPenalty penalty, double[] x) {
    BitSet found = new BitSet();
    for (int first = 0, end; first < x.length; first = end) {
      end = penalty.chain().end(first) + 1;
      int j = first;
      while (j < end && penalty.isFreeAt(j, x[j])) {
        j++;
      }
      found.set(first, j == end ? end : first);
    }
    int[] free = found.stream().toArray();
    return Arrays.stream(free).allMatch(design::isIntercept) ? new int[0] : free;
  }

  /** It takes a few rounds, and only once the first certificate is within the tolerance. */
  public Certificate confirm(
      Certificate first, CoefficientPenalty penalty, Point point, SmoothTerm term) {
    double[] x = point.x();
    if (point.duality().recedes() && isRay(penalty, x)) {
      return unbounded(
          first, x, design.family().classifies() ? "the classes are separable by" : SEPARATED);
    } else if (design.logTerm().filter(log -> x[log.variable()] > VANISHED).isPresent()) {
      warn(
          "the features fit the times of all events exactly, so the likelihood grows without end as"
              + " the scale falls to 0");
      return first.withVerdict(Status.UNBOUNDED);
    }
    int[] free = first.error() <= options.tolerance() ? among(penalty, x) : new int[0];
    if (free.length == 0 || first.dualResidual() == 0) {
      return first;
    }
    double size = point.duality().size(penalty.value(x), design.spread());
    double slopes = point.duality().slopeSize(design.spread());
    double[] r = Vectors.times(-1, Vectors.select(point.gradient(), free));
    SmoothTerm stiff = term.stiffened(size / slopes);
    Separation separation = new Separation(design, traits, stiff, point);
    Chain chain = penalty.chain();
    double bound = chain.isEmpty() ? boundOnSample(separation, free, r, size) : Double.NaN;
    if (bound <= options.tolerance()) {
      return first.atLeast(bound);
    }
    DenseMatrix hessian =
        free.length > largestHessian ? null : stiff.hessian(x, new HessianRequest(free, 1));
    double[] step =
        Vectors.with(
            new double[x.length],
            free,
            hessian == null
                ? solveByProducts(stiff, chain, x, free, r)
                : solve(hessian, chain.restrict(free), r));
    double rounding = DualityGap.ROUNDING * slopes;
    double gain = -Vectors.dot(point.gradient(), step) - rounding * Vectors.sumAbs(step);
    double error = Math.sqrt(Math.max(0, gain) / (2 * size));
    boolean settled = error <= FADED || hessian == null;
    Separation.Finding found =
        gain > 0 && (settled || error <= options.tolerance())
            ? separation.along(step)
            : Separation.Finding.NONE;
    if (found == Separation.Finding.ONLY && settled && isRay(penalty, leading(step))) {
      return unbounded(first.atLeast(error), step, SEPARATED);
    } else if (found != Separation.Finding.NONE && !(settled && found == Separation.Finding.ONLY)) {
      error = 1;
    }
    return error <= options.tolerance() && hessian != null && chain.isEmpty()
        ? besideFlat(first.atLeast(error), penalty, separation, hessian, free)
        : first.atLeast(error);
  }

  /** The same certificate, unless the rows along a flat direction have faded out for good. */
  private Certificate besideFlat(
      Certificate certificate,
      CoefficientPenalty penalty,
      Separation separation,
      DenseMatrix hessian,
      int[] free) {
    if (!design.family().hasTail()) {
      return certificate;
    }
    Point point = separation.point();
    double[] part = separation.flatPart(hessian, free);
    double[] own = Vectors.select(part, free);
    double noise =
        Math.abs(Vectors.dot(own, hessian.apply(own)))
            + Math.abs(Vectors.dot(point.gradient(), part))
            + DualityGap.ROUNDING
                * point.duality().slopeSize(design.spread())
                * Vectors.sumAbs(part);
    Separation.Finding found = separation.alongFlat(part, noise);
    if (found == Separation.Finding.ONLY && isRay(penalty, leading(part))) {
      return unbounded(certificate, part, SEPARATED);
    } else if (found != Separation.Finding.NONE && !isOfLevels(part)) {
      warn(
          "the rows that tell of "
              + names(leading(design.units().betweenClasses(part)))
              + " are fitted without any loss, so the data hardly settles those coefficients. Use a"
              + " lambda above 0");
    }
    return certificate;
  }

  /**
   * The Hessian H_s of one row in s, scaled up by s, has H ⪰ H_s/s. So it bounds the gain from
   * above, for a part of the cost. NaN if it proves nothing.
   */
  private double boundOnSample(Separation separation, int[] free, double[] r, double size) {
    int stride =
        Math.min(LONGEST_STRIDE, HessianRequest.sample(free, design.shape().terms()).stride());
    if (!samples || stride == 1 || design.units().outputs() > 1 || free.length > largestHessian) {
      return Double.NaN;
    }
    DenseMatrix hessian =
        separation.term().hessian(separation.point().x(), new HessianRequest(free, stride));
    Cholesky factor = factor(hessian);
    double[] step = factor.solve(r);
    if (Vectors.maxAbs(inflation(hessian, factor)) > 0 || separation.isPossible(step, stride)) {
      return Double.NaN;
    }
    knownIndependent = true;
    return Math.sqrt(stride * Vectors.dot(r, step) / (2 * size));
  }

  private static double[] solveByProducts(
      SmoothTerm term, Chain chain, double[] x, int[] free, double[] r) {
    int[] moved = Vectors.union(free, Vectors.support(x));
    double[] slopes =
        Vectors.select(Vectors.with(new double[x.length], free, Vectors.times(-1, r)), moved);
    CoefficientPenalty rest =
        CoefficientPenalty.none(moved.length)
            .with(chain.restrict(moved).times(RIGID))
            .holding(k -> Arrays.binarySearch(free, moved[k]) < 0);
    double[] d =
        PenalizedQuadratic.minimize(
            term.products(x, moved).definite(0), slopes, rest, new double[moved.length], ACCURACY);
    return Vectors.select(Vectors.with(new double[x.length], moved, d), free);
  }

  /** H⁻¹r, less what rounding has put in directions where H is singular. */
  private double[] solve(DenseMatrix hessian, Chain chain, double[] r) {
    if (chain.isEmpty()) {
      return solve(hessian, r);
    }
    Runs whole = new Runs(chain, new double[r.length]);
    return whole.spread(solve(whole.gather(hessian), whole.gather(r)));
  }

  private double[] solve(DenseMatrix hessian, double[] r) {
    Cholesky factor = factor(hessian);
    knownIndependent |= Vectors.maxAbs(inflation(hessian, factor)) == 0;
    double[] d = factor.solve(r);
    double[] cleaned = factor.solve(hessian.apply(factor.solve(hessian.apply(d))));
    // A part that is more than rounding stays, though H cannot resolve it.
    return Vectors.dot(r, cleaned) > Vectors.dot(r, d) / 2 ? cleaned : d;
  }

  private static Cholesky factor(DenseMatrix hessian) {
    return Cholesky.ofSemidefinite(((Metric.Dense) new Metric.Dense(hessian).definite(0)).matrix());
  }

  /** H⁻¹ of a random vector, where that is as large as only dependent columns make it. */
  private static double[] inflation(DenseMatrix hessian, Cholesky factor) {
    double size = Vectors.maxAbs(hessian.diagonal());
    if (size == 0) {
      return Vectors.filled(hessian.rows(), 1);
    }
    double[] probe = factor.solve(new Random(0).doubles(hessian.rows(), -size, size).toArray());
    return Vectors.map(probe, value -> Math.abs(value) * COLLINEAR > 1 ? 1 : 0);
  }

  /** The free variables of one output, unless they are known to be independent or are too many. */
  private int[] doubtful(CoefficientPenalty penalty, double[] x, int end) {
    int[] free =
        Arrays.stream(among(penalty, x))
            .filter(j -> j < end || j == design.units().width() - 1)
            .toArray();
    return knownIndependent || free.length > largestHessian ? new int[0] : free;
  }

  /**
   * The features that those before them span, as R drops them. Unless a certificate ruled them out,
   * it takes the Gram matrix of some variables, in which a standardized column has the size 1.
   */
  public int[] aliased(CoefficientPenalty penalty, double[] x, Function<int[], DenseMatrix> gram) {
    Features features = design.data().features();
    int[] free = doubtful(penalty, x, features.first() + features.count());
    if (free.length == 0) {
      return free;
    }
    // The intercept comes last, but is orthogonal to the features, which are centred.
    int[] found =
        Arrays.stream(Cholesky.dependent(gram.apply(free), ALIASED))
            .filter(k -> !design.isIntercept(free[k]))
            .map(k -> free[k] - features.first())
            .toArray();
    knownIndependent = found.length == 0;
    return found;
  }

  /** Names dependent columns. Unless a certificate ruled them out, it takes such a matrix too. */
  public void nameCollinear(
      CoefficientPenalty penalty, double[] x, Function<int[], DenseMatrix> squares) {
    Features features = design.data().features();
    int[] free = doubtful(penalty, x, features.first() + features.count());
    if (free.length > 1) {
      double[] origin = new double[design.units().width()];
      DenseMatrix gram = squares.apply(free);
      String names = names(Vectors.with(origin, free, inflation(gram, factor(gram))));
      if (!names.isEmpty()) {
        warn(
            names
                + " are collinear, or nearly so: the data hardly tells their coefficients apart."
                + " Leave one out, or use a lambda above 0");
      }
    }
  }

  private boolean isRay(CoefficientPenalty penalty, double[] direction) {
    double negligible = INVOLVED * Vectors.maxAbs(direction);
    return IntStream.range(0, direction.length).allMatch(j -> penalty.isFreeToward(j, direction[j]))
        && penalty.chain().allows(direction, negligible)
        && couplings.allows(direction, negligible);
  }

  private static double[] leading(double[] direction) {
    double least = INVOLVED * Vectors.maxAbs(direction);
    return Vectors.map(direction, move -> Math.abs(move) > least ? move : 0);
  }

  /** Whether a direction moves absorbed effects, and no feature. */
  private boolean isOfLevels(double[] direction) {
    double[] leading = leading(direction);
    return names(leading).isEmpty()
        && Arrays.stream(Vectors.support(leading)).anyMatch(design::isLevel);
  }

  /**
   * Where only absorbed effects grow, the objective and the features' coefficients have a limit.
   */
  private Certificate unbounded(Certificate certificate, double[] direction, String cause) {
    if (isOfLevels(direction)) {
      warn(
          SEPARATED
              + " levels of several keys together. They are fitted exactly, and tell nothing of the"
              + " features. The effects of those levels are arbitrarily large");
      return certificate;
    }
    String names = names(leading(design.units().betweenClasses(direction)));
    warn(
        cause
            + " "
            + (names.isEmpty() ? "the intercept" : names)
            + ", so coefficients without a penalty grow without end. Use a lambda above 0");
    return certificate.withVerdict(Status.UNBOUNDED);
  }

  private String names(double[] direction) {
    List<String> names =
        Arrays.stream(Vectors.support(direction))
            .filter(j -> !design.isIntercept(j) && !design.isLevel(j))
            .mapToObj(j -> "'" + design.nameOf(j) + "'")
            .distinct()
            .toList();
    return String.join(", ", names.subList(0, Math.min(names.size(), MOST_NAMES)))
        + (names.size() > MOST_NAMES ? " and " + (names.size() - MOST_NAMES) + " more" : "");
  }

  private void warn(String text) {
    if (warned.add(text)) {
      options.warnings().accept(text);
    }
  }
}
