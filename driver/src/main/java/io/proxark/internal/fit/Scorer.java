package io.proxark.internal.fit;

import io.proxark.internal.data.Examples;
import io.proxark.internal.io.CsvOutput;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linear.Features;
import io.proxark.internal.linear.LinearModel;
import io.proxark.internal.linear.LossKind;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.Predictor;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.Stream;

/** Applies a model to a block of rows. */
public record Scorer(LinearModel model) implements Serializable {
  /** Sees the predictors η of a row. */
  public interface Visitor {
    void visit(int row, double[] eta) throws IOException;
  }

  /** Columns that the model never saw, as in a wider LIBSVM file, have no effect. */
  public void forEach(Examples examples, Visitor visitor) {
    Features features = model.features();
    int known = features.first() + features.count();
    Matrix matrix =
        examples.features().columns() > known
            ? TiledMatrix.select(examples.features(), Columns.all(known))
            : examples.features();
    double[] variables = new double[model.outputs() * (known + 1)];
    for (int c = 0; c < model.outputs(); c++) {
      System.arraycopy(
          model.coefficients()[c],
          0,
          variables,
          c * (known + 1) + features.first(),
          features.count());
      variables[c * (known + 1) + known] = model.intercepts()[c];
    }
    Predictor predictor = new Predictor(Coefficients.of(variables), model.outputs());
    double[] eta = new double[model.outputs()];
    int row = 0;
    for (Matrix tile : TiledMatrix.tilesOf(matrix)) {
      predictor.load(tile);
      for (int i = 0; i < tile.rows(); i++, row++) {
        predictor.read(i, examples.offset(row), eta);
        try {
          visitor.visit(row, eta);
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    }
  }

  public List<String> header() {
    LossKind kind = model.loss().kind();
    Stream<String> more =
        kind.hasProbabilities()
            ? model.classes().stream().map(name -> "probability_" + name)
            : kind.classifies() ? Stream.of("score") : Stream.of();
    return Stream.concat(Stream.of("prediction"), more).toList();
  }

  /** One line for each row: the prediction, and the probabilities or the score of a classifier. */
  public void write(Examples examples, CsvOutput out) {
    forEach(
        examples,
        (row, eta) -> {
          double prediction = model.predict(eta);
          if (model.classes().isEmpty()) {
            out.numbers(prediction);
          } else {
            out.text(model.classes().get((int) prediction));
            out.numbers(
                model.loss().kind().hasProbabilities()
                    ? model.probabilities(model.scores(eta))
                    : eta);
          }
          out.endRow();
        });
  }
}
