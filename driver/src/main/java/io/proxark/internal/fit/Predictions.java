package io.proxark.internal.fit;

import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.io.CsvOutput;
import io.proxark.internal.loss.Family;
import io.proxark.internal.model.LinearModel;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The table that {@code predict} writes: the kept columns, the prediction, and the probabilities or
 * the score of a classifier.
 *
 * @param model only its loss and its classes are used
 */
public record Predictions(LinearModel model, List<String> kept) implements Serializable {
  public Predictions {
    model = model.withoutFeatures();
  }

  public List<String> header() {
    Family kind = model.loss();
    Stream<String> more =
        kind.hasProbabilities()
            ? model.classes().stream().map(name -> "probability_" + name)
            : kind.classifies() ? Stream.of("score") : Stream.of();
    return Stream.of(kept.stream(), Stream.of("prediction"), more).flatMap(names -> names).toList();
  }

  /** How many of the first columns hold text. */
  public int texts() {
    return kept.size() + (model.classes().isEmpty() ? 0 : 1);
  }

  /** Texts and numbers, with null for what is missing. */
  public List<@Nullable Object> row(Scored block, int row) {
    List<@Nullable Object> cells = new ArrayList<>();
    for (KeyColumn column : block.sides().kept()) {
      cells.add(column.codes()[row] < 0 ? null : column.levels().get(column.codes()[row]));
    }
    double[] eta = block.eta(row);
    if (Double.isNaN(eta[0])) {
      cells.addAll(Collections.nCopies(header().size() - kept.size(), null));
    } else if (model.classes().isEmpty()) {
      cells.add(model.predict(eta));
    } else {
      cells.add(model.classes().get((int) model.predict(eta)));
      Arrays.stream(model.loss().hasProbabilities() ? model.probabilities(model.scores(eta)) : eta)
          .forEach(cells::add);
    }
    return cells;
  }

  /** A line for each row, without the header. */
  public void write(Scored block, CsvOutput out) throws IOException {
    for (int row = 0; row < block.count(); row++) {
      List<@Nullable Object> cells = row(block, row);
      for (Object cell : cells) {
        if (cell instanceof Double number) {
          out.numbers(number);
        } else if (cell == null) {
          out.empty(cells.size() == 1);
        } else {
          out.text(cell.toString());
        }
      }
      out.endRow();
    }
  }
}
