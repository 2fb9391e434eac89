package io.proxark.ml;

import io.proxark.fit.Fitted;
import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.frames.Handles;
import io.proxark.internal.text.Json;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What Python asks of a {@link Fitted}, in the way of {@link Questions}. */
final class FittedQuestions {
  private FittedQuestions() {}

  /** Empty if the dataset asks nothing. */
  static Optional<Dataset<Row>> answer(Fitted fitted, Dataset<?> data) {
    return Questions.asked(data)
        .map(
            question ->
                switch (question.name()) {
                  case "coefficients" -> fitted.coefficients();
                  case "table" -> fitted.table(question.key());
                  case "levels" -> fitted.levels(question.key());
                  default -> Questions.cell(data, Json.ofAny(value(fitted, question)));
                });
  }

  private static Object value(Fitted fitted, Questions.Question question) {
    switch (question.name()) {
      case "result" -> {
        return fitted.result();
      }
      case "outputs" -> {
        return List.of(
            fitted
                .predictionSchema(Json.parse(question.key(), "the times").numbers())
                .fieldNames());
      }
      case "summary" -> {
        return fitted.toString();
      }
      case "report" -> {
        return List.of(fitted.report().html(), fitted.report().inline());
      }
      case "hold" -> Handles.put(question.key(), fitted);
      case "save", "overwrite" -> {
        // Spark may plan a query twice, so each wish has a name of its own, and is granted once.
        String[] parts = question.key().split(":", 2);
        if (Handles.get(parts[0], Object.class).isEmpty()) {
          fitted.save(parts[1], question.name().equals("overwrite"));
          Handles.put(parts[0], true);
        }
      }
      default ->
          throw Checks.invalid("a model cannot be asked for {}", Names.quote(question.name()));
    }
    return true;
  }
}
