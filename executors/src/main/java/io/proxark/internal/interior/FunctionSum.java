package io.proxark.internal.interior;

import static io.proxark.internal.check.Checks.require;

import io.proxark.spi.ConvexFunction;
import java.util.List;

/** f_1(x) + f_2(x) + …, all of one x. */
public record FunctionSum(List<ConvexFunction> terms) implements Programmed {
  public FunctionSum {
    terms = List.copyOf(terms);
    require(!terms.isEmpty(), "a sum needs at least one function");
  }

  @Override
  public void state(ProgramBuilder program, int[] x, double factor) {
    terms.forEach(term -> ConeForm.state(term, program, x, factor));
  }

  @Override
  public double cost(double[] x) {
    return terms.stream()
        .mapToDouble(
            term ->
                term instanceof Programmed own ? own.cost(x) : term.value(term.nearestInDomain(x)))
        .sum();
  }

  @Override
  public double value(double[] x) {
    return terms.stream().mapToDouble(term -> term.value(x)).sum();
  }

  @Override
  public boolean accepts(int length) {
    return terms.stream().allMatch(term -> term.accepts(length));
  }
}
