package io.proxark.internal.fit;

import io.proxark.control.Status;
import io.proxark.internal.check.Names;
import io.proxark.internal.io.table.Advisor;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.terms.Key;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.text.NameIndex;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What every interface's {@code predict} shares. */
public final class Predicting {
  /** What to do with a row that lacks a cell. */
  public enum Missing {
    ERROR,
    MEAN,
    SKIP;

    /** Null for null, which stands for the mean if the fit had it, and else an error. */
    public static @Nullable Missing named(@Nullable String name) {
      return name == null ? null : Names.choose("way to treat missing cells", name, values());
    }
  }

  private Predicting() {}

  /**
   * The model as it reads a table with these columns. Strata only centre the risks, so a table may
   * do without them.
   */
  public static StoredModel on(
      StoredModel model,
      @Nullable Missing missing,
      boolean curves,
      NameIndex columns,
      String source,
      Advisor advisor) {
    Status status = ModelFolder.status(model);
    if (status != null && status != Status.OPTIMAL) {
      advisor.warn(
          "the fit of this model ended with the status "
              + status
              + ", so it is not certified optimal");
    }
    Schema schema =
        missing == null ? model.schema() : model.schema().filling(missing == Missing.MEAN);
    for (Key key : schema.keys()) {
      if (!curves
          && key.role() == Key.Role.STRATUM
          && schema.inputs(key.name()).anyMatch(input -> columns.find(input).isEmpty())) {
        advisor.warn(
            source
                + " lacks the strata "
                + Names.quote(key.name())
                + ", so each risk is relative to the mean of all rows, and does not go with a"
                + " stratum's baseline");
        return model.reading(schema.withKeys(List.of()));
      }
    }
    return model.reading(schema);
  }
}
