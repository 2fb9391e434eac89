package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.testing.Run;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What other tools mean by a file, though the format does not say it. */
class MpsConventionsTest {
  private static final String PROGRAM =
      """
      NAME test
      %sROWS
       N cost
       L limit
      COLUMNS
       M1 'MARKER' 'INTORG'
       x cost %s limit 1
       y cost %s limit 1
       M2 'MARKER' 'INTEND'
      RHS
       rhs limit 10
      BOUNDS
       UP bound y 4
      ENDATA
      """;

  @TempDir Path scratch;

  private Run solve(String comment, String sense, int cost) {
    return Run.of(
        scratch,
        "lp {}",
        Run.write(scratch, "test.mps", comment + PROGRAM.formatted(sense, cost, cost)));
  }

  @Test
  void anIntegerColumnWithoutBoundsLiesBetweenZeroAndOne() {
    assertThat(solve("", "", -1).objective()).isCloseTo(-5, within(1e-5));
  }

  @Test
  void theCommentOfPulpMaximizesUnlessASectionSaysOtherwise() {
    Run run = solve("*SENSE:Maximize\n", "", 1);

    assertThat(run.objective()).isCloseTo(5, within(1e-5));
    assertThat(run.err()).contains("note:", "maximized");
    assertThat(solve("*SENSE:Maximize\n", "OBJSENSE\n MIN\n", 1).objective())
        .isCloseTo(0, within(1e-5));
  }
}
