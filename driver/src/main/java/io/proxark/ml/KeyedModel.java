package io.proxark.ml;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What both kinds of model offer of their coefficients by key. */
public interface KeyedModel {
  /**
   * {@return a row for each level: the key, its intercept, and its slopes}
   *
   * @param key one of {@code byCols}
   */
  Dataset<Row> levels(String key);

  /** {@return the ridge of each term, as given or as estimated; infinite for a variance of zero} */
  double[] levelRegParams();

  /** {@return the standard deviation of each term; at a given ridge, that of its coefficients} */
  double[] levelDeviations();

  /**
   * {@return how many rows have a level that the model has not seen, and so get the shared model}
   *
   * @param data as for {@code transform}
   * @param key one of {@code byCols}
   */
  long countUnseen(Dataset<?> data, String key);
}
