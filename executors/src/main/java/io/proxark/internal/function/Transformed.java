package io.proxark.internal.function;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;

/**
 * factor·f(x − shift) + cᵀx + ridge/2·‖x‖². One formula serves the rules that scale, translate and
 * add a linear or a quadratic term.
 */
public record Transformed(
    ConvexFunction function, double factor, Values shift, Values linear, double ridge)
    implements Derived {
  private static final Values NONE = Values.of(0);

  @Override
  public Transformed rule() {
    return this;
  }

  public Transformed {
    Checks.positive("the factor", factor);
    Checks.finite("the shift", shift.values());
    Checks.finite("the linear term", linear.values());
    Checks.nonNegative("the quadratic weight", ridge);
  }

  public static ConvexFunction scale(ConvexFunction function, double factor) {
    return new Transformed(function, factor, NONE, NONE, 0).keepingStructure();
  }

  public static ConvexFunction translate(ConvexFunction function, Values shift) {
    return new Transformed(function, 1, shift, NONE, 0).keepingStructure();
  }

  public static ConvexFunction plus(ConvexFunction function, Values linear, double ridge) {
    return new Transformed(function, 1, NONE, linear, ridge).keepingStructure();
  }

  @Override
  public double value(double[] x) {
    return factor * function.value(unshifted(x))
        + Vectors.sum(Vectors.of(x.length, j -> added(j, x[j])));
  }

  @Override
  public double[] prox(double rho, double[] v) {
    double[] centre = new double[v.length];
    for (int j = 0; j < v.length; j++) {
      centre[j] = centre(j, rho, v[j]);
    }
    return shifted(function.prox((rho + ridge) / factor, centre));
  }

  @Override
  public double[] nearestInDomain(double[] v) {
    return shifted(function.nearestInDomain(unshifted(v)));
  }

  @Override
  public boolean accepts(int length) {
    return function.accepts(length) && shift.accepts(length) && linear.accepts(length);
  }

  private double added(int j, double x) {
    return x * (linear.at(j) + ridge / 2 * x);
  }

  /** Where the added terms move the centre v, in f's own coordinates. */
  private double centre(int j, double rho, double v) {
    return (v - linear.at(j) / rho) / (1 + ridge / rho) - shift.at(j);
  }

  private double[] shifted(double[] x) {
    return Vectors.of(x.length, j -> x[j] + shift.at(j));
  }

  private double[] unshifted(double[] x) {
    return Vectors.of(x.length, j -> x[j] - shift.at(j));
  }

  private ConvexFunction keepingStructure() {
    if (function instanceof Faceted sets && ridge == 0 && Vectors.maxAbs(shift.values()) == 0) {
      return new OnFaces(this, sets);
    }
    return function instanceof Separable terms ? new ByCoordinate(this, terms) : this;
  }

  private record OnFaces(Transformed rule, Faceted sets) implements Faceted, Derived {
    @Override
    public double value(double[] x) {
      return rule.value(x);
    }

    @Override
    public double[] prox(double rho, double[] v) {
      return rule.prox(rho, v);
    }

    @Override
    public double[] nearestInDomain(double[] v) {
      return sets.nearestInDomain(v);
    }

    @Override
    public boolean accepts(int length) {
      return rule.accepts(length);
    }

    @Override
    public void visitFace(double[] x, Face face) {
      sets.visitFace(x, face);
    }
  }

  private record ByCoordinate(Transformed rule, Separable terms) implements Separable, Derived {
    @Override
    public double value(int j, double x) {
      return rule.factor * terms.value(j, x - rule.shift.at(j)) + rule.added(j, x);
    }

    @Override
    public double prox(int j, double rho, double v) {
      return terms.prox(j, (rho + rule.ridge) / rule.factor, rule.centre(j, rho, v))
          + rule.shift.at(j);
    }

    @Override
    public boolean isPolyhedral() {
      return rule.ridge == 0 && terms.isPolyhedral();
    }

    @Override
    public double slopeSize(int j) {
      return rule.factor * terms.slopeSize(j) + Math.abs(rule.linear.at(j));
    }

    @Override
    public double nearestInDomain(int j, double v) {
      return terms.nearestInDomain(j, v - rule.shift.at(j)) + rule.shift.at(j);
    }

    @Override
    public boolean accepts(int length) {
      return rule.accepts(length);
    }
  }
}
