package io.proxark.internal.apps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.internal.apps.files.MpsReader;
import io.proxark.internal.io.Storage;
import io.proxark.testing.Run;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LinearProgramTest {
  private static final double NONE = Double.POSITIVE_INFINITY;

  @TempDir Path scratch;

  private Path file(String text) {
    return Run.write(scratch, "program.mps", text.replace('|', '\n'));
  }

  private LinearProgram read(String text) {
    return MpsReader.read(Storage.fromEnvironment(), file(text).toString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "--engine spark --blocks 3"})
  void valuesAndDualsAreWrittenByName(String options) {
    Run run = Run.of(scratch, "lp datasets/examples/transport.mps " + options);
    assertThat(run.objective()).isCloseTo(420, withinPercentage(2e-4));
    assertThat(run.column("primal.csv", 1))
        .containsExactly(new double[] {30, 20, 0, 0, 15, 25}, within(1e-3));
    assertThat(run.column("dual.csv", 1))
        .containsExactly(new double[] {-1, 0, 5, 7, 3}, within(1e-3));
    assertThat(run.lines("dual.csv").get(1)).startsWith("north,");
  }

  @Test
  void aMaximumWithAConstantHasDualsOfItsOwnSign() {
    Run run =
        Run.of(
            scratch,
            "lp {}",
            file(
                "NAME|OBJSENSE| MAX|ROWS| N gain| L cap|COLUMNS| x gain 3 cap 1|RHS| r cap 4 gain"
                    + " -5|ENDATA"));
    assertThat(run.objective()).isCloseTo(17, within(1e-4));
    assertThat(run.column("dual.csv", 1)).containsExactly(new double[] {3}, within(1e-4));
  }

  @Test
  void rangesAndBoundsFollowTheConventions() {
    LinearProgram program =
        read(
            "NAME|OBJSENSE MAXIMIZE|ROWS| N c| N spare| E up| E down| L less| G RHS|COLUMNS| a c 1"
                + " spare 9| M 'MARKER' 'INTORG'| b up 1D0| M 'MARKER' 'INTEND'| BOUNDS down 1| d"
                + " less 1| e RHS 1|RHS| up 5 down 5| less 5 RHS 5|RANGES| r up 2 down -2| r less"
                + " -2 RHS -2| other up 9|BOUNDS| UP s a -1| BV s b| MI s BOUNDS| UP s d 1e30| LO s"
                + " d -1e30| FR e|ENDATA");
    assertThat(program.maximizes()).isTrue();
    assertThat(program.rowLower()).containsExactly(5, 3, 3, 5);
    assertThat(program.rowUpper()).containsExactly(7, 5, 5, 7);
    assertThat(program.lower()).containsExactly(-NONE, 0, -NONE, -NONE, -NONE);
    assertThat(program.upper()).containsExactly(-1, 1, NONE, NONE, NONE);
    assertThat(String.join(";", program.findings()))
        .contains("integrality ignored for 1 column", "first set of RANGES");
  }

  @Test
  void fixedColumnsAllowSpacesInNames() {
    LinearProgram program =
        read(
            "NAME          T|ROWS| N  MY COST| G  ROW 1|COLUMNS|    COL 1     MY COST            "
                + " 2.   ROW 1               3.|RHS|              ROW 1               6.|ENDATA");
    assertThat(program.columnNames()).containsExactly("COL 1");
    assertThat(
            new double[] {
              program.costs()[0], program.matrix().apply(new double[] {1})[0], program.rowLower()[0]
            })
        .containsExactly(2, 3, 6);
  }

  @Test
  void aRayProvesThatThereIsNoOptimum() {
    Run infeasible =
        Run.of(
            scratch,
            "lp {}",
            file(
                "ROWS| N c| L most| G least|COLUMNS| x most 1 least 1|RHS| r most 1 least"
                    + " 2|ENDATA"));
    assertThat(infeasible.result().get("status").asText()).isEqualTo("infeasible");
    double[] y = infeasible.column("ray.csv", 1);
    assertThat(y[0] + y[1]).isLessThan(1e-6);
    assertThat(y[0] + 2 * y[1]).isPositive();
    Run unbounded =
        Run.of(
            scratch,
            "lp {}",
            file("ROWS| N c| E tie|COLUMNS| x c -1 tie 1| z tie -2|RHS| r tie 1|ENDATA"));
    assertThat(unbounded.result().get("status").asText()).isEqualTo("unbounded");
    assertThat(unbounded.column("ray.csv", 1)).containsExactly(new double[] {1, 0.5}, within(1e-6));
    Run contradictory =
        Run.of(
            scratch, "lp {}", file("ROWS| N c|COLUMNS| x c 1|BOUNDS| LO b x 2| UP b x 1|ENDATA"));
    assertThat(contradictory.status()).isEqualTo(3);
    assertThat(contradictory.err()).contains("'x' must lie between 2 and 1");
  }

  @Test
  void aSmallRowIsNotHiddenByALargeOne() {
    Run run =
        Run.of(
            scratch,
            "lp {}",
            file(
                "ROWS| N c| L big| G small|COLUMNS| x c -1 big 1| z c 1 small 1|RHS| r big 1e9"
                    + " small 1|ENDATA"));
    assertThat(run.optimal().column("primal.csv", 1)[1]).isGreaterThan(1 - 2e-6);
    assertThat(
            Run.of(scratch, "lp {}", file("ROWS| N c|COLUMNS| x c 2|BOUNDS| LO b x 3|ENDATA"))
                .objective())
        .isCloseTo(6, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      value = {
        "ROWS| N c|COLUMNS| x d 1|ENDATA; line 4: the row 'd' is not declared",
        "ROWS| N c|COLUMNS| x c one|ENDATA; line 4: 'one' is not a number",
        "ROWS| N c|COLUMNS| x c 1 c 2|ENDATA; line 4: the column 'x' needs one finite value",
        "ROWS| N c|COLUMNS| x c 1; without ENDATA",
        "ROWS| N c|COLUMNS| x c 1|QUADOBJ|ENDATA; no part of a linear program",
        "a,b|1,2; Is this an MPS file"
      })
  void aBrokenFileIsRefused(String text, String message) {
    Run.of(scratch, "lp {}", file(text)).refused(message);
  }
}
