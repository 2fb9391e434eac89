package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.References;
import io.proxark.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Coefficients by key, against the same model written with one-hot columns, which no code of the
 * keys fits.
 */
class KeysTest {
  private static final int ROWS = 400;
  private static final int USERS = 25;
  private static final int ITEMS = 6;
  private static final double[] STRENGTHS = {0.004, 0.02, 0.01, 0.03};
  private static final String BY = " --by user:a --by item:b";

  @TempDir Path scratch;

  /** The slopes' columns a and b, a third feature, a weight, an offset, and the label. */
  private record Line(
      int user, int item, double a, double b, double c, double weight, double offset, double y) {
    /** By level and term, the users first. */
    double[] oneHot() {
      return Vectors.with(
          new double[2 * (USERS + ITEMS)],
          new int[] {2 * user, 2 * user + 1, 2 * (USERS + item), 2 * (USERS + item) + 1},
          new double[] {1, a, 1, b});
    }
  }

  private static List<Line> lines(String loss, int rows, double crowded) {
    Random random = new Random(5);
    double[] own = Vectors.of(2 * (USERS + ITEMS), k -> 0.7 * random.nextGaussian());
    List<Line> lines = new ArrayList<>();
    for (int i = 0; i < rows; i++) {
      Line x =
          new Line(
              random.nextDouble() < crowded ? 0 : i % USERS,
              random.nextInt(ITEMS),
              random.nextGaussian(),
              random.nextGaussian(),
              50 + random.nextGaussian(),
              0.5 + random.nextDouble(),
              loss.equals("multinomial") ? 0 : 0.2 * random.nextGaussian(),
              0);
      double eta = Vectors.dot(x.oneHot(), own) + 0.5 * x.a() + x.offset();
      double noisy = eta + random.nextGaussian();
      double y =
          switch (loss) {
            case "logistic", "squared-hinge" -> noisy + random.nextGaussian() > 0 ? 1 : 0;
            case "multinomial" -> Math.rint(Vectors.clamp(noisy + random.nextGaussian(), -1, 1));
            case "poisson", "tweedie", "negative-binomial" -> Math.floor(Math.exp(noisy / 2));
            case "gamma" -> Math.exp(noisy);
            default -> noisy;
          };
      lines.add(new Line(x.user(), x.item(), x.a(), x.b(), x.c(), x.weight(), x.offset(), y));
    }
    return lines;
  }

  private static String numbers(double... values) {
    return Arrays.stream(values).mapToObj(Double::toString).collect(Collectors.joining(","));
  }

  private Path table(List<Line> lines, boolean oneHot) {
    String keys =
        oneHot
            ? IntStream.range(0, 2 * (USERS + ITEMS))
                .mapToObj(k -> "z" + k)
                .collect(Collectors.joining(","))
            : "user,item";
    return Run.write(
        scratch,
        oneHot + ".csv",
        lines.stream()
            .map(
                x ->
                    numbers(x.a(), x.b(), x.c(), x.weight(), x.offset(), x.y())
                        + ","
                        + (oneHot ? numbers(x.oneHot()) : "u" + x.user() + "," + x.item()))
            .collect(Collectors.joining("\n", "a,b,c,w,o,y," + keys + "\n", "\n")));
  }

  private static String common(String loss) {
    return "fit --label y --weight w --no-standardize --tol 1e-9 --loss "
        + loss
        + (loss.equals("multinomial") ? " --exclude o" : " --offset o");
  }

  /** At λ = 1 and a ridge, the factors are the strengths. */
  private Run oneHot(
      String loss, List<Line> lines, double shared, double[] strengths, String options) {
    String factors =
        IntStream.range(0, 2 * (USERS + ITEMS))
            .mapToObj(k -> "z" + k + "," + strengths[(k < 2 * USERS ? 0 : 2) + k % 2])
            .collect(
                Collectors.joining(
                    "\n", "a," + shared + "\nb," + shared + "\nc," + shared + "\n", "\n"));
    return Run.of(
            scratch,
            common(loss) + " --lambda 1 --l1-ratio 0 --data {} --penalty-factors {} " + options,
            table(lines, true),
            Run.write(scratch, "factors.csv", factors))
        .optimal();
  }

  private Run keyed(String loss, List<Line> lines, String options) {
    return Run.of(scratch, common(loss) + BY + " --data {} " + options, table(lines, false))
        .optimal();
  }

  private static Map<String, String> levels(Run run, String key) {
    Map<String, String> levels = new TreeMap<>();
    for (String part : run.folder().resolve("by/" + key).toFile().list()) {
      run.lines("by/" + key + "/" + part).stream()
          .skip(1)
          .forEach(
              line -> assertThat(levels.put(line.substring(0, line.indexOf(',')), line)).isNull());
    }
    return levels;
  }

  private double[] predictions(Run fit, Path data, int column, String options) {
    return Run.of(scratch, "predict --model {} --data {} " + options, fit.folder(), data)
        .optimal()
        .column("predictions.csv", column);
  }

  @ParameterizedTest
  @CsvSource({
    "squared, ''",
    "squared, --method newton-alm --engine spark --blocks 3",
    "logistic, --engine spark --blocks 40",
    "logistic, --method gr-ppa",
    "poisson, --method newton-alm",
    "huber, ''",
    "gamma, ''",
    "tweedie, ''",
    "negative-binomial, ''",
    "squared-hinge, ''",
    "multinomial, ''",
    "multinomial, --method newton-alm"
  })
  void everySmoothLossGivesTheOneHotModel(String loss, String options) {
    List<Line> lines = lines(loss, ROWS, 0);
    Run expected = oneHot(loss, lines, 0.01, STRENGTHS, "");
    Run found =
        keyed(
            loss,
            lines,
            "--lambda 0.01 --l1-ratio 0 --by-lambda " + numbers(STRENGTHS) + " " + options);

    assertThat(found.objective()).isCloseTo(expected.objective(), within(1e-8));
    assertThat(levels(found, "user")).hasSize(USERS);
    int column = expected.result().has("classes") ? 1 : 0;
    assertThat(
            predictions(
                found,
                table(lines, false),
                column,
                options.contains("spark") ? "--engine spark --blocks 3" : ""))
        .containsExactly(predictions(expected, table(lines, true), column, ""), within(2e-3));
  }

  @Test
  void theSharedCoefficientsTakeEveryPenalty() {
    List<Line> lines = lines("logistic", ROWS, 0);
    String strengths = "--by-lambda " + numbers(STRENGTHS);
    Path constraint = Run.write(scratch, "constraint.csv", "a,b,lower,upper\n1,1,2,\n");

    assertThat(keyed("logistic", lines, strengths + " --constraints " + constraint).objective())
        .isCloseTo(
            oneHot("logistic", lines, 0, STRENGTHS, "--constraints " + constraint).objective(),
            within(1e-7));
    assertThat(keyed("logistic", lines, strengths + " --lambda 1").coefficients()).containsOnly(0);
    assertThat(keyed("logistic", lines, strengths + " --upper -1").coefficients()).containsOnly(-1);
    double[] fused = keyed("logistic", lines, strengths + " --fused 1").coefficients();
    assertThat(fused).containsExactly(Vectors.filled(3, fused[0]), within(1e-6));
  }

  @Test
  void aLevelWithHalfOfAllRowsIsDealtToEveryBlock() {
    List<Line> lines = lines("logistic", 4000, 0.5);
    Run found = keyed("logistic", lines, "--blocks 8 --by-lambda " + numbers(STRENGTHS));

    assertThat(found.objective())
        .isCloseTo(oneHot("logistic", lines, 0, STRENGTHS, "").objective(), within(1e-8));
    assertThat(found.lines("by/user/part-0000008.csv"))
        .hasSize(2)
        .last()
        .asString()
        .startsWith("u0,");
    assertThat(levels(found, "user")).hasSize(USERS);
  }

  /**
   * 2nF + log det(I + D⁻¹ZᵀWZ), from the one-hot fit with the shared coefficients held at these.
   */
  private double laplace(String loss, List<Line> given, double[] shared, double[] strengths) {
    List<Line> lines =
        given.stream()
            .map(
                x ->
                    new Line(
                        x.user(),
                        x.item(),
                        x.a(),
                        x.b(),
                        x.c(),
                        x.weight(),
                        x.offset() + Vectors.dot(shared, new double[] {x.a(), x.b(), x.c(), 1}),
                        x.y()))
            .toList();
    Run fit = oneHot(loss, lines, 1e15, strengths, "--no-intercept");
    double[] means = predictions(fit, table(lines, true), loss.equals("logistic") ? 1 : 0, "");
    double weight = lines.stream().mapToDouble(Line::weight).sum();
    double[] roots =
        Vectors.of(
            2 * (USERS + ITEMS),
            k -> Math.sqrt(weight * strengths[(k < 2 * USERS ? 0 : 2) + k % 2]));
    DenseMatrix matrix = DenseMatrix.zeros(roots.length, roots.length).shifted(1);
    for (int i = 0; i < lines.size(); i++) {
      double[] z = Vectors.over(lines.get(i).oneHot(), roots);
      double bend =
          lines.get(i).weight()
              * (loss.equals("squared")
                  ? 1
                  : means[i] * (loss.equals("logistic") ? 1 - means[i] : 1));
      Arrays.stream(Vectors.support(z))
          .forEach(
              j ->
                  Arrays.stream(Vectors.support(z))
                      .forEach(k -> matrix.add(j, k, bend * z[j] * z[k])));
    }
    return (loss.equals("squared")
            ? lines.size() * Math.log(fit.objective())
            : 2 * weight * fit.objective())
        + Cholesky.ofSemidefinite(matrix).logDeterminant();
  }

  @ParameterizedTest
  @ValueSource(strings = {"squared", "logistic", "poisson"})
  void theEstimatesMinimizeLaplacesCriterion(String loss) {
    List<Line> lines = lines(loss, ROWS, 0);
    Run run = keyed(loss, lines, "");
    double[] found = References.flat(run.result().get("byLambda"));
    double[] shared = Vectors.concat(run.coefficients(), run.column("intercept.csv", 1));
    double least = laplace(loss, lines, shared, found);

    for (int t = 0; t < found.length; t++) {
      for (double factor : new double[] {0.98, 1.02}) {
        assertThat(
                laplace(
                    loss,
                    lines,
                    shared,
                    Vectors.with(found, new int[] {t}, new double[] {factor * found[t]})))
            .isGreaterThan(least);
      }
    }
  }

  /**
   * Groups of the values m − 1 and m + 1: the noise has the variance 2, and the means that of m
   * less 1.
   */
  @ParameterizedTest
  @CsvSource({"3, 2.8284271", "0.5, 0"})
  void aBalancedLayoutHasItsClosedForm(double mean, double deviation) {
    String rows =
        IntStream.range(0, 40)
            .mapToObj(i -> i / 2 + "," + ((i % 4 < 2 ? mean : -mean) + (i % 2 == 0 ? 1 : -1)))
            .collect(Collectors.joining("\n", "g,y\n", "\n"));
    Run run =
        Run.of(scratch, "fit --by g --data {}", Run.write(scratch, "balanced.csv", rows)).optimal();

    assertThat(run.result().get("byDeviation").get(0).asDouble())
        .isCloseTo(deviation, within(5e-3));
    assertThat(run.result().get("byLambda").get(0).isNull()).isEqualTo(deviation == 0);
    assertThat(levels(run, "g").get("0").equals("0,0")).isEqualTo(deviation == 0);
  }

  /** 3000 items are too many for a Hessian, and for the exact criterion. */
  @Test
  void manyLevelsOfTwoKeysAreSolvedByProducts() {
    Random random = new Random(1);
    double[] users = Vectors.of(4000, k -> random.nextGaussian());
    double[] items = Vectors.of(3000, k -> 0.5 * random.nextGaussian());
    StringBuilder rows = new StringBuilder("user,item,x,y\n");
    for (int i = 0; i < 40_000; i++) {
      int item = random.nextInt(items.length);
      double x = random.nextGaussian();
      rows.append(
          i % users.length
              + ","
              + item
              + ","
              + x
              + ","
              + (2 * x + users[i % users.length] + items[item] + random.nextGaussian())
              + "\n");
    }
    Path data = Run.write(scratch, "crossed.csv", rows.toString());
    Run estimated = Run.of(scratch, "fit --by user --by item --data {}", data).optimal();
    Run given =
        Run.of(
                scratch,
                "fit --by user --by item --by-lambda 2.5e-5,1e-4 --lambda 0.01 --data {}",
                data)
            .optimal();

    assertThat(estimated.out()).contains("estimated approximately");
    assertThat(References.flat(estimated.result().get("byDeviation")))
        .containsExactly(new double[] {1, 0.5}, within(0.04));
    assertThat(given.out()).contains("too large for a Hessian");
    assertThat(given.result().get("rounds").asInt()).isLessThan(35);
    assertThat(given.coefficients()[0]).isCloseTo(1.99, within(0.02));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "--engine spark --blocks 2"})
  void anyTextIsAKeyAndAnUnseenOneGetsTheSharedModel(String options) {
    List<String> names = List.of("=1+1", "'=1+1", "\"a,\"\"b\"", "'tis", "+49", "ünï");
    String rows =
        IntStream.range(0, 18)
            .mapToObj(i -> names.get(i % 6) + "," + (i % 6))
            .collect(Collectors.joining("\n", "a/key,y\n", "\n"));
    Run fit =
        Run.of(
                scratch,
                "fit --by a/key --by-lambda 1e-12 --data {} " + options,
                Run.write(scratch, "names.csv", rows))
            .optimal();
    Run predicted =
        Run.of(
                scratch,
                "predict --model {} --data {} " + options,
                fit.folder(),
                Run.write(scratch, "new.csv", "a/key\nnew\n" + String.join("\n", names)))
            .optimal();

    assertThat(predicted.column("predictions.csv", 0))
        .containsExactly(new double[] {2.5, 0, 1, 2, 3, 4, 5}, within(1e-3));
    assertThat(predicted.err()).contains("in 1 of 7 rows", "'new'", "shared model");
    assertThat(predicted.result().get("unknownLevels").get("a/key").asInt()).isEqualTo(1);
  }

  @Test
  void aModelThatLacksAPartIsRefused() throws IOException {
    List<Line> lines = lines("squared", ROWS, 0);
    Run fit = keyed("squared", lines, "--blocks 2");
    Files.delete(fit.folder().resolve("by/user/part-0000001.csv"));

    Run.of(scratch, "predict --model {} --data {}", fit.folder(), table(lines, false))
        .refused("by/user", "the model has 25");
  }

  @Test
  void aCheckpointResumesTheEstimation() {
    List<Line> lines = lines("poisson", ROWS, 0);
    String saved = "--checkpoint " + scratch.resolve("saved");
    assertThat(
            Run.of(
                    scratch,
                    common("poisson") + BY + " --max-iter 2 --data {} " + saved,
                    table(lines, false))
                .status())
        .isEqualTo(3);
    Run resumed = keyed("poisson", lines, saved);

    assertThat(resumed.err()).contains("resuming from");
    assertThat(resumed.objective())
        .isCloseTo(keyed("poisson", lines, "").objective(), withinPercentage(0.05));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a,1,1/,2,2/a,3,4/b,4,4 | --by k                   | line 3, column 'k': the cell is"
            + " missing",
        "1,1,1/1.5,2,2/1,3,4    | --by k                   | line 3, column 'k': the key '1.5' is"
            + " fractional",
        "a,1,1/b,2,2/a,3,4      | --by k:z                 | the slope 'z' is no feature",
        "a,1,1/b,2,2/a,3,4      | --by j                   | no column 'j' for a key",
        "a,1,1/a,2,2/a,3,4      | --by k                   | 'k' has only one level",
        "a,1,1/b,2,2/c,3,4      | --by k                   | one row for every level",
        "a,1,1/b,2,2/a,3,4      | --by k:x --by-lambda 1,2,3 | 3 strengths, but 2 terms",
        "a,1,1/b,2,2/a,3,4      | --by k --by-lambda 0     | --by-lambda must be above 0",
        "a,1,1/b,2,2/a,3,4      | --by k --loss quantile   | need a smooth loss",
        "a,1,1/b,2,2/a,3,4      | --by k --split columns   | the split by rows"
      })
  void badInputIsNamed(String rows, String options, String mention) {
    Run.of(
            scratch,
            "fit --data {} " + options,
            Run.write(scratch, "bad.csv", "k,x,y\n" + rows.replace('/', '\n')))
        .refused(mention);
  }
}
