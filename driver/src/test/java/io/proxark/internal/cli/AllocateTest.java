package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.apps.Allocation;
import io.proxark.apps.Applications;
import io.proxark.apps.Solution;
import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.Run;
import io.proxark.testing.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AllocateTest {
  /** Ann gains 1 by tea and Bob 4, so Bob gets his unit and Ann the rest. Nobody can have gin. */
  private static final String VALUES =
      "user,item,value\nann,tea,3\nbob,tea,5\nann,milk,2\nbob,milk,1\ncy,milk,-1\ncy,gin,9\n";

  private static final String CAPACITIES = "item,capacity\ntea,1.5\nmilk,10\ngin,0\nrum,4\n";

  @TempDir Path scratch;

  /** Per unit of the budget, bo gives 3 and ann 2. The gin is free, and the tea is never short. */
  @ParameterizedTest
  @ValueSource(strings = {"local", "spark"})
  void aShareTakesItsCostAndOtherColumnsAreNamed(String engine) {
    Path values =
        Run.write(
            scratch,
            "costs.csv",
            "user,item,value,cost,note\nann,ads,8,4,x\nbo,ads,6,2,y\ncy,gin,1,0,z\ndi,tea,1,5,z\n");
    Path limits =
        Run.write(scratch, "budgets.csv", "item,capacity,minimum\nads,3,0\ngin,0,0\ntea,1e15,0\n");
    Run run =
        Run.of(scratch, "allocate --values {} --capacities {} --engine " + engine, values, limits);

    assertThat(run.objective()).isCloseTo(-10, within(1e-4));
    assertThat(run.column("prices.csv", 1)).containsExactly(new double[] {2, 0, 0}, within(1e-3));
    assertThat(run.column("prices.csv", 2)).containsExactly(new double[] {3, 0, 5}, within(1e-3));
    assertThat(run.err()).contains("not used: 'note'").doesNotContain("'minimum'");
  }

  private Run run(String values, String capacities, String options) {
    return Run.of(
        scratch,
        "allocate --values {} --capacities {} " + options,
        Run.write(scratch, "values.csv", values),
        Run.write(scratch, "capacities.csv", capacities));
  }

  private static Map<String, Double> shares(Run run) throws IOException {
    Map<String, Double> shares = new HashMap<>();
    try (Stream<Path> parts = Files.list(run.folder().resolve("shares"))) {
      for (Path part : parts.filter(file -> file.toString().endsWith(".csv")).toList()) {
        for (String line : Files.readAllLines(part).stream().skip(1).toList()) {
          int comma = line.lastIndexOf(',');
          assertThat(
                  shares.put(line.substring(0, comma), Double.valueOf(line.substring(comma + 1))))
              .isNull();
        }
      }
    }
    return shares;
  }

  @ParameterizedTest
  @ValueSource(strings = {"--blocks 1", "--blocks 9", "--engine spark --blocks 3", "--method cppa"})
  void theSharesAndThePricesAreThoseOfTheOptimum(String options) throws IOException {
    Run run = run(VALUES, CAPACITIES, options);
    assertThat(run.objective()).isCloseTo(-7.5, within(1e-5));
    Map<String, Double> shares = shares(run);
    assertThat(shares).doesNotContainKeys("cy,gin", "cy,milk");
    Map.of("bob,tea", 1.0, "ann,tea", 0.5, "ann,milk", 0.5)
        .forEach((pair, share) -> assertThat(shares.get(pair)).isCloseTo(share, within(1e-4)));
    assertThat(Vectors.select(run.column("prices.csv", 1), new int[] {0, 1, 3}))
        .containsExactly(new double[] {1, 0, 0}, within(1e-4));
  }

  /** Against the same problem as a linear program, with limits on both sides of 1. */
  @ParameterizedTest
  @CsvSource({"1, --blocks 1", "2, --blocks 4", "3, --engine spark --blocks 3"})
  void usersHaveLimitsAndItemsHaveMinimums(int seed, String options) {
    Random random = new Random(seed);
    StringBuilder values = new StringBuilder("user,item,value,cost\n");
    StringBuilder users = new StringBuilder("user,limit\nnobody,3\n");
    StringBuilder capacities = new StringBuilder("item,capacity,minimum\n");
    StringBuilder rows = new StringBuilder();
    StringBuilder columns = new StringBuilder();
    StringBuilder limits = new StringBuilder();
    StringBuilder bounds = new StringBuilder();
    for (int item = 0; item < 6; item++) {
      capacities.append("i%d,%d,%s\n".formatted(item, 5 + 10 * item, item % 2 == 0 ? "" : "12"));
      rows.append(" L i%d\n G m%d\n".formatted(item, item));
      limits.append(" b i%d %d m%d %d\n".formatted(item, 5 + 10 * item, item, item % 2 * 12));
    }
    for (int user = 0; user < 60; user++) {
      double limit = new double[] {1, 0, 0.5, 2, 2.5, 9}[user % 6];
      users.append(limit == 1 ? "" : "u" + user + "," + limit + "\n");
      rows.append(" L u" + user + "\n");
      limits.append(" b u" + user + " " + limit + "\n");
      for (int item : random.ints(5, 0, 6).distinct().toArray()) {
        double value = random.nextDouble(-1, 4) - (item == 5 ? 4 : 0);
        int cost = random.nextInt(3);
        String pair = "x" + user + "_" + item;
        values.append("u" + user + ",i" + item + "," + value + "," + cost + "\n");
        columns.append(
            " %s cost %s u%d 1\n %s i%d %d m%d %d\n"
                .formatted(pair, -value, user, pair, item, cost, item, cost));
        bounds.append(" UP b " + pair + " 1\n");
      }
    }
    String program =
        "NAME a\nROWS\n N cost\n%sCOLUMNS\n%sRHS\n%sBOUNDS\n%sENDATA\n"
            .formatted(rows, columns, limits, bounds);
    double best = Run.of(scratch, "lp {}", Run.write(scratch, "a.mps", program)).objective();
    String given = options + " --users " + Run.write(scratch, "users.csv", users.toString());

    Run run = run(values.toString(), capacities.toString(), given);
    assertThat(run.objective()).isCloseTo(best, withinPercentage(3e-4));
    assertThat(run.err()).contains("1 user without values, such as 'nobody'");
    assertThat(run.column("prices.csv", 1)[5]).isNegative();
    assertThat(run.column("prices.csv", 2)[5]).isCloseTo(12, within(1e-4));

    Run warm = run(values.toString(), capacities.toString(), given + " --start " + run.folder());
    assertThat(warm.objective()).isCloseTo(best, withinPercentage(3e-4));
    assertThat(warm.result().get("rounds").asInt()).isLessThan(run.result().get("rounds").asInt());
  }

  @Test
  void minimumsThatTheUsersCannotTakeAreNamed() {
    Run run = run(VALUES, "item,capacity,minimum\ntea,9,2\nmilk,9,1.5\ngin,1,0\n", "");

    assertThat(run.result().get("status").asText()).isEqualTo("infeasible");
    assertThat(run.err())
        .contains("cannot take all the minimums", "'tea'", "'milk'")
        .doesNotContain("'gin'");
  }

  @Test
  void aWildValueHidesNoOtherUser() throws IOException {
    Run run = run(VALUES + "dot,rum,1e9\n", CAPACITIES, "--tol 1e-7").optimal();
    assertThat(shares(run).get("ann,tea")).isCloseTo(0.5, within(0.1));
  }

  /** With values that tie, and against the same problem as a linear program by another method. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void anEarlyStopIsFeasibleAndItsGapBoundsItsLoss(int seed) throws IOException {
    Random random = new Random(seed);
    StringBuilder values = new StringBuilder("user,item,value\n");
    StringBuilder capacities = new StringBuilder("item,capacity\n");
    List<String> rows = new ArrayList<>();
    List<String> columns = new ArrayList<>();
    List<String> limits = new ArrayList<>();
    Map<String, Double> left = new HashMap<>();
    for (int k = 0; k < 8 + 150; k++) {
      String name = (k < 8 ? "i" : "u") + k;
      left.put(name, k < 8 ? random.nextInt(1, 200) / 10.0 : 1);
      rows.add(" L " + name);
      limits.add(" b " + name + " " + left.get(name));
      capacities.append(k < 8 ? name + "," + left.get(name) + "\n" : "");
      for (int item : random.ints(k < 8 ? 0 : 4, 0, 8).distinct().toArray()) {
        int value = random.nextInt(-1, 9);
        values.append(name + ",i" + item + "," + value + "\n");
        columns.add(
            " %s_%d cost %d %s 1\n %s_%d i%d 1"
                .formatted(name, item, -value, name, name, item, item));
      }
    }
    String program =
        "NAME a\nROWS\n N cost\n%s\nCOLUMNS\n%s\nRHS\n%s\nENDATA\n"
            .formatted(
                String.join("\n", rows), String.join("\n", columns), String.join("\n", limits));
    double best =
        Run.of(scratch, "lp {} --method cppa --tol 1e-8", Run.write(scratch, "a.mps", program))
            .objective();
    assertThat(run(values.toString(), capacities.toString(), "").objective())
        .isCloseTo(best, withinPercentage(1e-4));
    Run early = run(values.toString(), capacities.toString(), "--max-iter 1 --blocks 3");
    double reached = early.result().get("objective").asDouble();
    assertThat(reached - best).isBetween(1e-4, -reached * early.result().get("gap").asDouble());
    shares(early)
        .forEach(
            (pair, share) ->
                Stream.of(pair.split(",")).forEach(name -> left.merge(name, -share, Double::sum)));
    assertThat(left.values()).allMatch(room -> room > -1e-12);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "ann,tea,7 | | the user 'ann' has the item 'tea' twice",
        "ann,ale,1 | | line 8: the item 'ale' has no capacity",
        ",tea,1 | | line 8: the user is missing",
        "dot,tea, | | line 8, column 'value': the cell is missing",
        " | ale,-1 | line 6: the capacity of the item 'ale' is negative",
        " | ale, | line 6: the capacity of the item 'ale' is missing",
        " | tea,2 | the item 'tea' comes twice"
      })
  void badRowsAreRefusedByName(String value, String capacity, String complaint) {
    for (String engine : List.of("--engine local", "--engine spark")) {
      run(
              VALUES + (value == null ? "" : value),
              CAPACITIES + (capacity == null ? "" : capacity),
              engine)
          .refused(complaint);
    }
  }

  @Test
  void aCheckpointResumes() {
    String saving = "--checkpoint " + scratch.resolve("saved");
    assertThat(run(VALUES, CAPACITIES, saving + " --max-iter 1").status())
        .isEqualTo(Main.NOT_OPTIMAL);
    Run resumed = run(VALUES, CAPACITIES, saving);
    assertThat(resumed.err()).contains("after iteration 1");
    assertThat(resumed.objective()).isCloseTo(-7.5, within(1e-5));
  }

  @Test
  void dataFramesKeepTheirTypesAndOutliveTheSolve() {
    Dataset<Row> values =
        TestSpark.get()
            .range(0, 100, 1, 3)
            .selectExpr("id User", "int(id % 2) item", "id + 1 value");
    Dataset<Row> capacities = TestSpark.get().range(2).selectExpr("int(id) item", "1.5 capacity");
    Solution<Allocation> found =
        Applications.allocate(values, capacities, Options.defaults()).solution();
    assertThat(found.status()).isEqualTo(Status.OPTIMAL);
    List<Row> shares = found.value().shares().where("share > 0.1").orderBy("user").collectAsList();
    assertThat(shares).extracting(row -> row.getLong(0)).containsExactly(96L, 97L, 98L, 99L);
    assertThat(shares.get(1).getInt(1)).isEqualTo(1);
    assertThat(shares.get(1).getDouble(2)).isCloseTo(0.5, within(1e-3));
    assertThat(found.value().prices().where("item = 0").first().getDouble(1))
        .isCloseTo(97, within(1e-2));
  }
}
