package io.proxark.ml;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.check.Names;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.text.Json;
import java.util.List;

/** What {@link CertifiedModel#certificateJson} holds. A figure that is not finite is null there. */
record StoredCertificate(Status status, Progress last, List<String> warnings) {
  private static final int VERSION = 1;

  /** In the order of {@link Outcome#figures}. */
  private static final List<String> FIGURES =
      List.of(
          "iterations", "rounds", "seconds", "objective", "gap", "primalResidual", "dualResidual");

  static StoredCertificate of(CertifiedModel model) {
    if (!model.hasCertificate()) {
      throw new IllegalStateException(
          "this model was saved without a certificate; fit it again to get one");
    }
    Json json = Json.parse(model.getOrDefault(model.certificateJson()), "certificateJson");
    json.checkVersion(VERSION);
    double[] figures =
        FIGURES.stream()
            .mapToDouble(name -> json.has(name) ? json.get(name).number() : Double.NaN)
            .toArray();
    return new StoredCertificate(
        Names.choose("status", json.get("status").text(), Status.values()),
        new Progress(
            (int) figures[0],
            (long) figures[1],
            figures[2],
            figures[3],
            figures[4],
            figures[5],
            figures[6]),
        json.has("warnings") ? json.get("warnings").texts() : List.of());
  }

  ObjectNode toJson() {
    ObjectNode json = Json.object().put("formatVersion", VERSION).put("status", status.toString());
    double[] figures = Outcome.figures(last);
    for (int k = 0; k < figures.length; k++) {
      json.set(FIGURES.get(k), Json.of(figures[k]));
    }
    json.set("warnings", Json.of(warnings));
    return json;
  }

  <M extends CertifiedModel> M attachTo(M model) {
    model.set(model.certificateJson(), Json.compact(toJson()));
    return model;
  }
}
