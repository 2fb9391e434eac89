package io.proxark.internal.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each answer is held against its definition, summed over all pairs of rows. */
class CoxTest {
  private static final String FIT =
      "fit --loss cox --label time --event event --strata site --weight w --tol 1e-9 --data {} ";

  private record Patient(double a, double b, String site, int time, int event, int weight) {
    double risk(double[] beta) {
      return Math.exp(a * beta[0] + b * beta[1]);
    }

    String line() {
      return a + "," + b + "," + site + "," + time + "," + event + "," + weight + "\n";
    }
  }

  @TempDir Path scratch;
  private final List<Patient> patients = new ArrayList<>();
  private Path data;

  @BeforeEach
  void drawTimesWithTies() {
    Random random = new Random(3);
    for (int row = 0; row < 240; row++) {
      double a = 5 + random.nextGaussian();
      double b = random.nextGaussian();
      int site = random.nextInt(3);
      double time = -8 * (1 + site) * Math.log(random.nextDouble()) / Math.exp(a - 5 - b / 2);
      patients.add(
          new Patient(
              a,
              b,
              "site" + site,
              1 + (int) time,
              random.nextInt(4) == 0 ? 0 : 1,
              1 + random.nextInt(3)));
    }
    data =
        Run.write(
            scratch,
            "times.csv",
            patients.stream()
                .map(Patient::line)
                .collect(joining("", "a,b,site,time,event,w\n", "")));
  }

  private Stream<Patient> atRisk(Patient p) {
    return patients.stream().filter(q -> q.site.equals(p.site) && q.time >= p.time);
  }

  private static double risk(Stream<Patient> rows, double[] beta) {
    return rows.mapToDouble(q -> q.weight * q.risk(beta)).sum();
  }

  private double meanEta(String site, double[] beta) {
    List<Patient> own = patients.stream().filter(p -> p.site.equals(site)).toList();
    return own.stream().mapToDouble(p -> p.weight * Math.log(p.risk(beta))).sum()
        / own.stream().mapToInt(Patient::weight).sum();
  }

  private double loss(double[] beta, boolean efron) {
    double sum = 0;
    for (Patient p : patients.stream().filter(q -> q.event == 1).toList()) {
      List<Patient> tied = atRisk(p).filter(q -> q.time == p.time && q.event == 1).toList();
      double gone = efron ? risk(tied.stream(), beta) * tied.indexOf(p) / tied.size() : 0;
      double meanWeight = tied.stream().mapToInt(Patient::weight).average().orElseThrow();
      sum +=
          meanWeight * Math.log(risk(atRisk(p), beta) - gone) - p.weight * Math.log(p.risk(beta));
    }
    return sum / patients.stream().mapToInt(Patient::weight).sum();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--ties efron",
        "--ties efron --engine spark --blocks 7",
        "--ties breslow --blocks 5"
      })
  void theFitMinimizesThePartialLikelihood(String options) {
    Run run = Run.of(scratch, FIT + "--lambda 0 " + options, data);
    double[] beta = run.coefficients();
    boolean efron = options.contains("efron");

    assertThat(run.objective()).isCloseTo(loss(beta, efron), within(1e-8));
    for (double[] move : new double[][] {{1e-4, 0}, {-1e-4, 0}, {0, 1e-4}, {0, -1e-4}}) {
      assertThat(loss(new double[] {beta[0] + move[0], beta[1] + move[1]}, efron))
          .isGreaterThan(loss(beta, efron));
    }
  }

  @Test
  void theBaselineIsBreslowsAndTheConcordanceHarrells() throws IOException {
    Run run = Run.of(scratch, FIT + "--lambda 0.01 --ties breslow --engine spark --blocks 4", data);
    double[] beta = run.coefficients();
    List<Patient> events = patients.stream().filter(p -> p.event == 1).toList();
    List<String> steps = new ArrayList<>();
    try (Stream<Path> parts = Files.list(run.folder().resolve("baseline"))) {
      for (Path part : parts.filter(path -> path.toString().endsWith(".csv")).toList()) {
        Files.readAllLines(part).stream().skip(1).forEach(steps::add);
      }
    }

    assertThat(steps).hasSize((int) events.stream().map(p -> p.site + p.time).distinct().count());
    for (String step : steps) {
      String[] cells = step.split(",", -1);
      double hazard =
          events.stream()
                  .filter(p -> p.site.equals(cells[0]) && p.time <= Double.parseDouble(cells[1]))
                  .mapToDouble(p -> p.weight / risk(atRisk(p), beta))
                  .sum()
              * Math.exp(meanEta(cells[0], beta));
      assertThat(Double.parseDouble(cells[2])).isCloseTo(hazard, within(1e-9 * hazard));
    }
    double concordant = 0;
    double pairs = 0;
    for (Patient p : events) {
      for (Patient q : atRisk(p).filter(q -> q.time > p.time || q.event == 0).toList()) {
        concordant += p.risk(beta) > q.risk(beta) ? p.weight * q.weight : 0;
        pairs += p.weight * q.weight;
      }
    }
    assertThat(run.result().findValue("concordance").asDouble())
        .isCloseTo(concordant / pairs, within(1e-12));
  }

  @Test
  void crossValidationKeepsTheTrueEffects() {
    assertThat(Run.of(scratch, FIT + "--cv 3", data).coefficients())
        .containsExactly(new double[] {1, -0.5}, within(0.25));
  }

  @ParameterizedTest
  @CsvSource({
    "--loss cox, needs --event",
    "--event event, no meaning without --loss cox",
    "--loss cox --event w, 0",
    "--loss cox --event event --ties exact, efron",
    "--loss cox --event event --by site, cox",
    "--loss cox --event event --method parallel-ppa, newton-alm"
  })
  void whatHasNoMeaningIsRefused(String options, String remedy) {
    Run.of(scratch, "fit --label time --lambda 0.1 --data {} " + options, data).refused(remedy);
  }
}
