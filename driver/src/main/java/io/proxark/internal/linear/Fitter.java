package io.proxark.internal.linear;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Summary;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.method.newton.NewtonAlm;
import io.proxark.internal.penalty.CoefficientPenalty;
import io.proxark.internal.rows.Fold;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * Fits one model to one data set, for any λ. It chooses the split and the method from the shape.
 */
public final class Fitter {
  /**
   * Moving the data to columns costs about as much as this many rounds of gradients of its size.
   */
  private static final int ROUNDS_TO_REPAY_A_SHUFFLE = 20;

  private final Design design;
  private final Couplings couplings;
  private final Loop loop;
  private final @Nullable MethodKind kind;
  private final @Nullable ColumnSplit columns;
  private final Engine<Examples> rows;
  private final boolean infeasible;

  /** The number of blocks is that of the data unless one is given. */
  public Fitter(TrainingData data, ModelSpec spec, Split split, OptionalInt blocks, Loop loop) {
    this.loop = loop;
    this.kind = method(loop.options());
    this.design = new Design(data, spec);
    this.couplings = Couplings.of(design);
    this.infeasible = couplings.areInfeasible(design.penalty(0));
    int count = blocks.orElse(data.rows().blocks());
    if (split == Split.COLUMNS || (split == Split.AUTO && prefersColumns(count))) {
      columns = ColumnSplit.of(design, count);
      rows = new LocalPlatform().of(List.of(columns.labels()));
    } else {
      data.repartition(count);
      columns = null;
      rows = data.rows();
    }
  }

  /** Refuses an unknown method before any data is read. */
  public static void checkMethod(Options options) {
    method(options);
  }

  /** The papers' method that was asked for; null for Newton's. */
  private static @Nullable MethodKind method(Options options) {
    String name =
        options
            .method()
            .orElse(
                options.plain() || !options.parameters().isEmpty()
                    ? "parallel-ppa"
                    : NewtonAlm.NAME);
    if (!name.equals(NewtonAlm.NAME)) {
      return MethodKind.named(name);
    }
    require(
        !options.plain() && options.parameters().isEmpty(),
        "{} has no parameters and no plain form; parallel-ppa has both",
        name);
    return null;
  }

  private boolean prefersColumns(int blocks) {
    Summary summary = design.data().summary();
    if (kind == null) {
      // By rows every block answers with a whole gradient; by columns the data is shuffled once.
      return design.units().outputs() == 1
          && summary.columns() > summary.rows()
          && (double) ROUNDS_TO_REPAY_A_SHUFFLE * (blocks - 1) * summary.columns()
              > Math.max((double) summary.entries(), 1e8);
    }
    boolean rowsFit =
        kind.needs() == MethodKind.Needs.SOLVE && kind.fits(2) && !design.spec().loss().isKinked();
    boolean columnsFit = kind.fits(blocks + 1) && design.units().outputs() == 1;
    return columnsFit && (!rowsFit || summary.columns() > summary.rows());
  }

  Route route(@Nullable Fold fold) {
    Options options = loop.options();
    if (kind == null) {
      return new NewtonRoute(this, couplings, fold, options.tolerance());
    }
    return columns == null
        ? new ConsensusRoute(design, kind, options, fold)
        : new SharingRoute(design, columns, kind, options, fold);
  }

  /** Fits at one λ. */
  public Outcome<LinearModel> fit(double lambda) {
    Outcome<double[]> outcome =
        run(route(null), design.penalty(Checks.nonNegative("lambda", lambda)));
    return outcome.with(design.model(outcome.solution()));
  }

  Outcome<double[]> run(Route route, CoefficientPenalty penalty) {
    if (infeasible) {
      double[] x = design.start();
      Certificate none =
          new Certificate(
              Double.NaN, Double.NaN, couplings.violation(x, design.spread()), Double.NaN);
      return new Outcome<>(Status.INFEASIBLE, x, loop.progress(0, none), List.of());
    }
    loop.identify("blocks", engine().blocks());
    Optional<Outcome<double[]>> finished = loop.recall();
    finished.ifPresent(outcome -> route.startFrom(outcome.solution()));
    return finished.orElseGet(() -> loop.remember(loop.run(route.toward(penalty))));
  }

  public String methodName() {
    return kind == null ? NewtonAlm.NAME : kind.toString();
  }

  /** The spread of each feature, by which it is standardized. */
  public double[] scales() {
    return Vectors.of(design.data().features().count(), design::scale);
  }

  public Split split() {
    return columns == null ? Split.ROWS : Split.COLUMNS;
  }

  /** The engine that runs the rounds. */
  public Engine<?> engine() {
    return columns == null ? rows : columns.columns();
  }

  Design design() {
    return design;
  }

  /** Blocks of whole rows, on either split. */
  Engine<Examples> rows() {
    return rows;
  }

  Loop loop() {
    return loop;
  }
}
