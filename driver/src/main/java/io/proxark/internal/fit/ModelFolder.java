package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Status;
import io.proxark.internal.check.Names;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.JsonFile;
import io.proxark.internal.io.OutputFolder;
import io.proxark.internal.io.Storage;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.stored.Baselines;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.stored.ModelJson;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.text.Json;
import io.proxark.spi.InvalidInputException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The folder that {@code fit} or a writer of any interface made, from which a model is read. */
public record ModelFolder(Storage storage, String location) {
  /** The location is the folder, or its model.json. */
  private InputFile file() {
    return storage.file(location.endsWith(".json") ? location : location + "/" + ModelJson.FILE);
  }

  /** That of the folder itself. */
  public String path() {
    String inside = Storage.beside(file(), Baselines.FOLDER);
    return inside.substring(0, inside.length() - Baselines.FOLDER.length() - 1);
  }

  /** A model that does not hold its status has it in the result beside it. */
  public StoredModel read() {
    storage.checkFinished(file());
    Json root = JsonFile.read(storage, file());
    StoredModel model = ModelJson.read(root);
    StoredModel known = model.status() != null ? model : model.withStatus(statusBeside());
    root.locating(() -> LinearModel.of(known));
    root.locating(() -> Optional.ofNullable(status(known)));
    return known;
  }

  /** Null if it is not known. */
  public static @Nullable Status status(StoredModel model) {
    return model.status() == null ? null : Names.choose("status", model.status(), Status.values());
  }

  private @Nullable String statusBeside() {
    try {
      return JsonFile.read(storage, storage.file(Storage.beside(file(), OutputFolder.RESULT)))
          .get("status")
          .text();
    } catch (InvalidInputException none) {
      return null;
    }
  }

  /** Refuses levels that were read after this model, if another has taken its place since. */
  public void checkUnchanged(StoredModel model) {
    require(
        model.keys().isEmpty() || ModelJson.of(read()).equals(ModelJson.of(model)),
        "the model in {} was replaced while it was read. Try again",
        location);
  }

  public PartFiles levels(StoredModel model, KeyTerms key) {
    return PartFiles.of(storage, path(), model, key);
  }

  public PartFiles baselines() {
    return PartFiles.ofBaselines(storage, path());
  }
}
