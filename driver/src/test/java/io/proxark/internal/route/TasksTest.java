package io.proxark.internal.route;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxark.control.Options;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.ExamplesBuilder;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loss.Families;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.testing.References;
import io.proxark.testing.TestSpark;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The driver's part of a round must not grow with the cores that read the rows. */
class TasksTest {
  private static final int BLOCKS = 200;

  private static Fitter fitter(Platform platform, int tasks) {
    Engine<Examples> rows =
        platform.load(
            IntStream.range(0, BLOCKS).boxed().toList(),
            tasks,
            (seed, memory) -> {
              Random random = new Random(seed);
              ExamplesBuilder own = new ExamplesBuilder();
              for (int i = 0; i < 20; i++) {
                double[] x = random.doubles(3).toArray();
                own.features().addSparse(Columns.all(3).indices(), x, 3);
                own.add(x[0] - x[1] + random.nextGaussian() > 0 ? 1 : 0, 1, 0);
              }
              return own.build(3);
            });
    return new Fitter(
        new TrainingData(rows, "data", summary -> new Features(0, 3, null)),
        ModelSpec.elasticNet(References.family(Families.LOGISTIC), 0.5),
        Split.ROWS,
        OptionalInt.empty(),
        new Loop(Options.defaults(), platform.meter(), false));
  }

  @ParameterizedTest
  @CsvSource({"200, 1", "8, 8"})
  void manyTasksWithLittleWorkAreGatheredAndKeepTheirBlocks(int read, int left) {
    Set<Integer> cached = TestSpark.cachedRdds();
    Fitter fitter = fitter(TestSpark.platform(), read);
    try (TrainingData data = fitter.design().data()) {
      assertThat(List.of(data.rows().tasks(), data.rows().blocks())).containsExactly(left, BLOCKS);
      assertThat(fitter.fit(1e-3).solution().coefficients()[0])
          .containsExactly(
              fitter(new LocalPlatform(), BLOCKS).fit(1e-3).solution().coefficients()[0],
              org.assertj.core.api.Assertions.within(1e-12));
    }
    assertThat(TestSpark.cachedRdds()).isSubsetOf(cached);
  }
}
