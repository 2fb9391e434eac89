package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.check.Names;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.Family;
import io.proxark.internal.loss.KinkedLoss;
import io.proxark.internal.loss.Likelihood;
import io.proxark.testing.Csv;
import io.proxark.testing.References;
import io.proxark.testing.Run;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * One table is written twice: in other units, from other origins, in another order and with other
 * names for its levels. The two fits must tell the same.
 */
class InvarianceTest {
  private static final int ROWS = 400;
  private static final int KEYS = 25;
  private static final int LEVELS = 4;
  private static final String HEADER = "a,b,band,g,w,e,y";

  @TempDir Path scratch;

  /** A band of −1 is missing, and that of {@link #LEVELS} is one that no fit has seen. */
  private record Observation(
      double a, double b, int band, int key, double weight, int event, double y) {}

  /** The label is {@code unit}·y + {@code origin}. */
  private record Spelling(
      double ofA,
      double originOfA,
      double ofB,
      double unit,
      double origin,
      int[] bands,
      int[] keys,
      int[] order) {
    static Spelling plain() {
      return new Spelling(1, 0, 1, 1, 0, inOrder(LEVELS + 1), inOrder(KEYS + 1), inOrder(ROWS));
    }

    static int[] inOrder(int count) {
      return IntStream.range(0, count).toArray();
    }

    static Spelling random(Families kind, SplittableRandom random) {
      double ofA = Math.pow(10, random.nextInt(-6, 7));
      boolean moves =
          EnumSet.of(Families.SQUARED, Families.HUBER, Families.QUANTILE, Families.COX)
              .contains(kind);
      double unit =
          moves || kind == Families.GAMMA || kind == Families.TWEEDIE
              ? Math.pow(10, random.nextInt(2, 7) * (random.nextBoolean() ? 1 : -1))
              : 1;
      return new Spelling(
          ofA,
          2000 * ofA,
          Math.pow(10, random.nextInt(-6, 7)),
          unit,
          moves ? 500 * unit : 0,
          Vectors.shuffled(LEVELS + 1, random),
          Vectors.shuffled(KEYS + 1, random),
          Vectors.shuffled(ROWS, random));
    }

    List<?> cells(Observation row) {
      return List.of(
          ofA * row.a + originOfA,
          ofB * row.b,
          row.band < 0 ? "NA" : "band" + bands[row.band],
          "k" + keys[row.key],
          row.weight,
          row.event,
          unit * row.y + origin);
    }
  }

  private static List<Observation> draw(Families kind, Random random) {
    double[] intercepts = Vectors.of(KEYS, k -> 0.7 * random.nextGaussian());
    double[] slopes = Vectors.of(KEYS, k -> 0.5 * random.nextGaussian());
    List<Observation> rows = new ArrayList<>();
    for (int i = 0; i < ROWS; i++) {
      double a = random.nextGaussian();
      double b = random.nextGaussian();
      int key = i % KEYS;
      int band = random.nextInt(LEVELS);
      double eta = a / 2 + (slopes[key] - 0.3) * b + 0.3 * band + intercepts[key];
      double noisy = eta + 1.5 * random.nextGaussian();
      double y =
          switch (kind) {
            case SQUARED, HUBER, QUANTILE -> noisy;
            case POISSON, NEGATIVE_BINOMIAL -> Csv.poisson(random, Math.exp(eta));
            case GAMMA -> Math.exp(eta) * random.nextExponential();
            case TWEEDIE -> Csv.poisson(random, Math.exp(eta)) * (0.5 + random.nextDouble());
            case COX, WEIBULL, BINOMIAL -> Math.ceil(10 * random.nextExponential() / Math.exp(eta));
            case LOGISTIC, HINGE, SQUARED_HINGE -> noisy > 0.5 ? 1 : 0;
            case MULTINOMIAL -> noisy > 1.5 ? 2 : noisy > 0 ? 1 : 0;
          };
      rows.add(
          new Observation(
              a,
              b,
              i % 37 == 0 ? -1 : band,
              key,
              0.5 + random.nextDouble(),
              random.nextInt(5) == 0 ? 0 : 1,
              y));
    }
    return rows;
  }

  /** In the units of the plain spelling. */
  private record Told(double[] predictions, double[] deviations, double[] errors) {}

  private Told fit(Families kind, List<Observation> rows, Spelling as, boolean keyed, int seed) {
    Path data = Csv.write(scratch, "data.csv", HEADER, ROWS, i -> as.cells(rows.get(as.order[i])));
    Family family = References.family(kind);
    boolean hasErrors = (family instanceof Likelihood && !keyed) || kind == Families.COX;
    String options =
        switch (kind) {
              case HUBER -> " --huber-delta " + as.unit;
              case QUANTILE, HINGE -> " --l1-ratio 0";
              case COX, WEIBULL, BINOMIAL -> " --event e";
              default -> "";
            }
            + " --lambda "
            + (family instanceof KinkedLoss ? 0.05 / as.unit : 0)
            + (!keyed ? "" : kind == Families.COX ? " --strata g" : " --by g:b")
            + (hasErrors
                ? List.of(" --standard-errors", " --robust", " --cluster g").get(seed % 3)
                : "");
    Run run =
        Run.of(
                scratch,
                "fit --data {} --label y --features a,b,band --weight w --missing mean --tol 1e-9"
                    + " --blocks 3 --loss "
                    + Names.of(kind)
                    + options,
                data)
            .optimal();
    Path fresh =
        Csv.write(
            scratch,
            "new.csv",
            HEADER,
            30,
            i -> {
              Observation row = rows.get(i);
              return as.cells(
                  new Observation(row.a, row.b, i % 6 - 1, i == 7 ? KEYS : row.key, 1, 1, row.y));
            });
    double unit = kind == Families.COX ? 1 : as.unit;
    double origin = kind == Families.COX ? 0 : as.origin;
    double ofEta = kind == Families.SQUARED || kind == Families.HUBER ? as.unit : 1;
    Map<String, Double> errors = hasErrors ? run.named("inference.csv", 2) : Map.of();
    return new Told(
        Vectors.map(run.predictions(fresh), value -> (value - origin) / unit),
        keyed && kind != Families.COX
            ? Vectors.times(run.deviations(), new double[] {1 / ofEta, as.ofB / ofEta})
            : new double[0],
        hasErrors
            ? new double[] {errors.get("a") * as.ofA / ofEta, errors.get("b") * as.ofB / ofEta}
            : new double[0]);
  }

  static Stream<Arguments> models() {
    return Arrays.stream(Families.values())
        .filter(kind -> kind != Families.WEIBULL && kind != Families.BINOMIAL)
        .flatMap(
            kind ->
                Stream.of(false, true)
                    .filter(keyed -> !keyed || !(References.family(kind) instanceof KinkedLoss))
                    .map(keyed -> Arguments.of(kind, keyed)));
  }

  @ParameterizedTest
  @MethodSource("models")
  void aFitFollowsTheSpellingOfItsData(Families kind, boolean keyed) {
    for (int seed = 0; seed < Integer.getInteger("seeds", 3); seed++) {
      SplittableRandom random = new SplittableRandom(100L * seed + Names.of(kind).hashCode());
      List<Observation> rows = draw(kind, new Random(random.nextLong()));
      Told plain = fit(kind, rows, Spelling.plain(), keyed, seed);
      Told other = fit(kind, rows, Spelling.random(kind, random), keyed, seed);

      // The search for deviations ends within a thousandth.
      double share = keyed && kind != Families.COX ? 2e-3 : 2e-4;
      assertThat(other.predictions)
          .as("predictions, seed %d", seed)
          .containsExactly(plain.predictions, within(share * Vectors.maxAbs(plain.predictions)));
      assertThat(other.deviations)
          .as("deviations, seed %d", seed)
          .containsExactly(plain.deviations, within(2e-3));
      assertThat(other.errors)
          .as("errors, seed %d", seed)
          .containsExactly(plain.errors, within(1e-6));
      assertThat(Arrays.stream(plain.deviations).limit(1)).allMatch(deviation -> deviation > 0.05);
    }
  }
}
