package io.proxark.internal.apps.files;

import io.proxark.internal.apps.Graph;
import io.proxark.internal.apps.LinearProgram;
import io.proxark.internal.apps.LpModel;
import io.proxark.internal.apps.Parts;
import io.proxark.internal.apps.Picture;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.report.Figure;
import io.proxark.internal.report.View;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** The words and the pictures of each application's report. */
public final class Views {
  private static final int LONGEST_IMAGE_SIDE = 512;

  private Views() {}

  public static View graph(Graph graph) {
    SparseMatrix sparse = graph.sparse();
    SparseMatrix lowRank = graph.lowRank();
    Figure edges =
        Figure.matrix(
            "Partial correlations", "A white cell is no edge.", Graph.partialCorrelations(sparse));
    String subject =
        "A Gaussian graph on "
            + View.count(graph.order(), "variable")
            + ", with "
            + View.count(Graph.edges(sparse), "edge")
            + ".";
    return lowRank.size() == 0
        ? View.of(subject, edges)
        : View.of(subject, edges, Figure.matrix("The part of the latent variables", "", lowRank));
  }

  public static View correlation(DenseMatrix given, DenseMatrix nearest) {
    return View.of(
        "The correlation matrix nearest to a given matrix of order " + given.rows() + ".",
        Figure.matrix("The nearest correlation matrix", "", nearest),
        Figure.matrix("Its difference from the given one", "", nearest.plus(-1, given)));
  }

  public static View robustPca(DenseMatrix given, Parts parts) {
    return View.of(
        "A matrix of " + size(given) + ", split into a low-rank part and a sparse part.",
        given(given),
        Figure.matrix("Low-rank part", "", parts.lowRank()),
        Figure.matrix("Sparse part", "", parts.sparse()));
  }

  public static View completion(DenseMatrix given, Parts parts) {
    return View.of(
        "A matrix of "
            + size(given)
            + ", with "
            + View.count(
                Arrays.stream(given.values()).filter(Double::isNaN).count(), "missing cell")
            + " filled in.",
        given(given),
        Figure.matrix("Completed", "", parts.lowRank()));
  }

  private static Figure given(DenseMatrix matrix) {
    return Figure.matrix(
        "Given",
        Arrays.stream(matrix.values()).anyMatch(Double::isNaN) ? "A grey cell is missing." : "",
        matrix);
  }

  private static String size(Matrix matrix) {
    return matrix.rows() + " × " + matrix.columns();
  }

  public static View basisPursuit(Matrix a, DenseMatrix x, IntFunction<String> names) {
    double[] sizes =
        x.columns() == 1 ? x.values() : Vectors.of(x.rows(), j -> Vectors.norm(x.row(j)));
    return View.of(
        "The solution of Ax = b with the least L1 norm, for an A of " + size(a) + ".",
        Figure.bars(x.columns() == 1 ? "Largest entries" : "Longest rows", sizes, names));
  }

  public static View game(
      double[] rows,
      double[] columns,
      IntFunction<String> rowNames,
      IntFunction<String> columnNames) {
    return View.of(
        "A zero-sum game of " + rows.length + " actions against " + columns.length + ".",
        Figure.bars("The row player's strategy", rows, rowNames),
        Figure.bars("The column player's strategy", columns, columnNames));
  }

  public static View linearProgram(LinearProgram program, LpModel.Solution solution) {
    return View.of(
        "A linear program with "
            + View.count(program.columnNames().size(), "variable")
            + " and "
            + View.count(program.rowNames().size(), "constraint")
            + ".",
        Figure.bars("Largest variables", solution.x(), program.columnNames()::get),
        Figure.bars("Largest dual values", solution.duals(), program.rowNames()::get));
  }

  /** {@code x} is empty if it stays on the executors. */
  public static View blocks(int blocks, List<double[]> x, double[] multiplier) {
    String subject =
        "A problem of "
            + View.count(blocks, "block")
            + ", tied by "
            + View.count(multiplier.length, "constraint")
            + ".";
    Figure prices = Figure.bars("Largest multipliers", multiplier, i -> "λ[" + i + "]");
    if (x.isEmpty()) {
      return View.of(subject, prices);
    }
    IntFunction<String> names =
        k -> {
          int block = 0;
          int index = k;
          while (index >= x.get(block).length) {
            index -= x.get(block++).length;
          }
          return "x[" + block + "][" + index + "]";
        };
    return View.of(
        subject,
        Figure.bars(
            "Largest variables", x.stream().flatMapToDouble(Arrays::stream).toArray(), names),
        prices);
  }

  /** With the multipliers of the shared limits, or else the variables that the rows agree on. */
  public static View rows(long rows, double[] shared, boolean agree) {
    String subject =
        "A program for each of "
            + View.count(rows, "row")
            + ", tied by "
            + View.count(shared.length, agree ? "shared variable" : "constraint")
            + ".";
    return View.of(
        subject,
        Figure.bars(
            agree ? "Largest shared variables" : "Largest multipliers",
            shared,
            i -> (agree ? "w[" : "λ[") + i + "]"));
  }

  public static View deblur(Picture given, Picture restored) {
    return View.of(
        "An image of "
            + given.width()
            + " × "
            + given.height()
            + " pixels, restored by total variation.",
        Figure.image("Before", thumbnail(given)),
        Figure.image("After", thumbnail(restored)));
  }

  /** A PNG of 8 bits, with each square of pixels replaced by its mean. */
  private static byte[] thumbnail(Picture picture) {
    int step = (Math.max(picture.height(), picture.width()) - 1) / LONGEST_IMAGE_SIDE + 1;
    int height = (picture.height() - 1) / step + 1;
    int width = (picture.width() - 1) / step + 1;
    double[] means = new double[picture.channels() * height * width];
    for (int k = 0; k < means.length; k++) {
      for (int cell = 0; cell < step * step; cell++) {
        int row = Math.min(picture.height() - 1, k / width % height * step + cell / step);
        int column = Math.min(picture.width() - 1, k % width * step + cell % step);
        means[k] += picture.at(k / width / height, row, column) / step / step;
      }
    }
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    try {
      Pictures.writePng(
          new Picture(height, width, picture.channels(), means, new double[0], false), png);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return png.toByteArray();
  }
}
