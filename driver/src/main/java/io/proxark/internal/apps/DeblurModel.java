package io.proxark.internal.apps;

import io.proxark.control.Options;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.check.Checks;
import io.proxark.internal.image.Blur;
import io.proxark.internal.image.EdgeCost;
import io.proxark.internal.image.Fidelity;
import io.proxark.internal.image.Grid;
import io.proxark.internal.image.Measurements;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Tuning;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.solve.BlockSolver;
import io.proxark.internal.solve.Coupling;
import java.util.List;

/**
 * Minimizes TV(x) + μ/2 ‖Kx − x⁰‖².
 *
 * <p>A photograph's edge was blurred with things outside the frame. So x reaches as far beyond the
 * frame as the kernel does, and only pixels inside it are compared. That takes the splitting (∇x,
 * Kx) = (p, v). With periodic edges ∇x = p is enough, which is the paper's.
 */
public record DeblurModel(Picture picture, DenseMatrix kernel, double mu, boolean periodic)
    implements Model<Picture> {
  /** The default. Further iterations change no pixel visibly, and take most of the time. */
  public static final double TOLERANCE = 1e-3;

  /** The paper's β. Kx is scaled so that this β suits its part too. */
  private static final double PENALTY = 30;

  public DeblurModel {
    Checks.positive("mu", mu);
    kernel = BlurKernels.normalized(kernel);
    double samples =
        (picture.height() + kernel.rows())
            * (double) (picture.width() + kernel.columns())
            * picture.channels();
    Checks.fitsInMemory("an image of " + picture.width() + " x " + picture.height(), 70 * samples);
  }

  @Override
  public long bytes() {
    return picture.samples().length;
  }

  @Override
  public Statement<Picture> state(Options options, int blocks) {
    // The pixels that the frame's first row and column were blurred from start at the grid's
    // corner.
    int top = periodic ? 0 : (kernel.rows() - 1) / 2;
    int left = periodic ? 0 : (kernel.columns() - 1) / 2;
    int height = picture.height() + (periodic ? 1 : kernel.rows() - 1);
    int width = picture.width() + (periodic ? 1 : kernel.columns() - 1);
    Grid grid =
        periodic
            ? new Grid(picture.height(), picture.width(), picture.channels())
            : new Grid(Grid.quickLength(height), Grid.quickLength(width), picture.channels());
    double gain = periodic ? 0 : Math.sqrt(mu / PENALTY);
    double[] start = new double[grid.size()];
    double[] target = new double[periodic ? 0 : grid.size()];
    for (int at = 0; at < start.length; at++) {
      int i = at % grid.pixels() / grid.width() - top;
      int j = at % grid.width() - left;
      int nearestRow = Math.max(0, Math.min(i, picture.height() - 1));
      int nearestColumn = Math.max(0, Math.min(j, picture.width() - 1));
      start[at] = picture.at(at / grid.pixels(), nearestRow, nearestColumn);
      if (!periodic) {
        target[at] = i == nearestRow && j == nearestColumn ? gain * start[at] : Double.NaN;
      }
    }
    Measurements measure = new Measurements(Blur.of(grid, kernel), gain);
    EdgeCost edges = new EdgeCost(grid, height, width, periodic ? 0 : mu / (gain * gain), target);
    Fidelity fidelity = new Fidelity(measure, periodic ? mu : 0, periodic ? start : new double[0]);
    int m = measure.rows();
    return new Statement<>(
        List.of(
            new UserBlock(fidelity, measure, start),
            new UserBlock(edges, DiagonalMatrix.identity(m, -1), measure.apply(start))),
        new Coupling.Between(new double[m], new double[m]),
        BlockSolver.Advice.of(MethodKind.RELAXED_ADMM, Tuning.ANDERSON, PENALTY),
        1,
        (x, y, kkt) -> {
          double[] image = x.get(0);
          double[] inside =
              Vectors.of(
                  picture.samples().length,
                  k ->
                      image[
                          k / (picture.height() * picture.width()) * grid.pixels()
                              + (k / picture.width() % picture.height() + top) * grid.width()
                              + k % picture.width()
                              + left]);
          double objective = fidelity.value(image) + edges.value(measure.apply(image));
          return new Candidate<>(
              picture.withSamples(inside),
              new Certificate(objective, kkt.gap(), kkt.primalResidual(), kkt.dualResidual()));
        });
  }
}
