package io.proxark.internal.route;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.data.Response;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.CsvTable;
import io.proxark.internal.io.table.ReadOptions;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.io.table.SchemaFinder;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.io.table.TextFiles;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loss.Huber;
import io.proxark.internal.loss.SmoothLoss;
import io.proxark.internal.loss.Squared;
import io.proxark.internal.loss.SquaredHinge;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.terms.Terms;
import io.proxark.testing.Csv;
import io.proxark.testing.Run;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.LongAdder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Effort is counted in evaluations of the loss and in rounds, never in time. */
class LevelEffortTest {
  private static final LongAdder EVALUATIONS = new LongAdder();

  @TempDir Path scratch;

  private record Counted(SmoothLoss loss) implements SmoothLoss {
    @Override
    public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
      EVALUATIONS.increment();
      loss.evaluate(y, eta, multiplier, terms);
    }

    @Override
    public Response response(io.proxark.internal.data.Summary data, boolean intercept) {
      return loss.response(data, intercept);
    }
  }

  private static Path visits(Path scratch, double origin, double unit) {
    Random random = new Random(6);
    double[] u = Vectors.of(300, k -> random.nextGaussian());
    return Csv.write(
        scratch,
        "visits.csv",
        "g,t,y",
        3000,
        i -> {
          int level = random.nextInt(u.length);
          return List.of(
              level,
              origin + unit * random.nextDouble(),
              u[level] + random.nextGaussian() > 0 ? 1 : 0);
        });
  }

  /** Every column but y and the keys is a feature. The keys have these slopes. */
  private static Status fit(
      Path path,
      Map<String, List<String>> keys,
      SmoothLoss loss,
      double[] strengths,
      Loop loop,
      LocalPlatform platform) {
    Storage storage = Storage.fromEnvironment();
    String file = path.toString();
    Table table =
        new CsvTable(
            new TextFiles(
                storage,
                file,
                storage.list(file),
                ReadOptions.DETECT,
                platform,
                new Blocking(2, true)));
    Roles roles =
        new Roles(
            Roles.Target.NUMBERS,
            null,
            "y",
            null,
            null,
            null,
            null,
            List.of(),
            List.of(),
            List.of(),
            List.of(),
            Map.of(),
            keys,
            Roles.Missing.ERROR);
    Schema schema = new SchemaFinder(table, roles, note -> {}).find();
    try (TrainingData data = Packing.of(table, schema, Roles.Missing.ERROR, false, note -> {})) {
      data.arrangeByKey(schema.keys(), strengths, false, 2);
      return new Fitter(data, ModelSpec.elasticNet(loss, 1), Split.ROWS, OptionalInt.of(2), loop)
          .fit(0)
          .status();
    }
  }

  private double evaluationsPerRound(SmoothLoss loss, double origin, double unit) {
    LocalPlatform platform = new LocalPlatform();
    Loop loop = new Loop(Options.defaults(), platform.meter(), false);
    EVALUATIONS.reset();
    assertThat(
            fit(
                visits(scratch, origin, unit),
                Map.of("g", List.of("t")),
                new Counted(loss),
                new double[] {1e-3},
                loop,
                platform))
        .isEqualTo(Status.OPTIMAL);
    return EVALUATIONS.doubleValue() / platform.meter().rounds();
  }

  @Test
  void aTimestampAsASlopeCostsLittleMoreThanASmallNumber() {
    for (SmoothLoss loss : List.of(new SquaredHinge(), new Huber(0.1))) {
      assertThat(evaluationsPerRound(loss, 1.7e9, 3e7))
          .as(loss.toString())
          .isLessThan(6 * evaluationsPerRound(loss, 0, 1));
    }
  }

  @Test
  void classesWithSuchSlopesReachTheirOptimum() {
    Run.of(
            scratch,
            "fit --by g:t --by-lambda 1e-3 --loss multinomial --max-iter 60 --data {}",
            visits(scratch, 1.7e9, 3e7))
        .optimal();
  }

  /**
   * A chain of workers and firms with too many links to be formed takes hundreds of products for
   * one step.
   */
  @Test
  void aStopEndsAStepOfManyRounds() {
    Random random = new Random(7);
    Path data =
        Csv.write(
            scratch,
            "chain.csv",
            "worker,firm,y",
            36_000,
            i -> List.of(i / 12, i / 12 * 2 + i % 12, i / 100.0 + random.nextGaussian()));
    LocalPlatform platform = new LocalPlatform();
    Loop loop =
        new Loop(
            Options.defaults().withStopRequest(() -> platform.meter().rounds() > 150),
            platform.meter(),
            false);
    Map<String, List<String>> keys = new TreeMap<>(Map.of("worker", List.of(), "firm", List.of()));

    assertThat(fit(data, keys, new Squared(), new double[] {1e-10}, loop, platform))
        .isEqualTo(Status.INTERRUPTED);
    assertThat(platform.meter().rounds()).isLessThan(165);
  }
}
