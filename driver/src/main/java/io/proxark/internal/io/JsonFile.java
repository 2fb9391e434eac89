package io.proxark.internal.io;

import io.proxark.internal.check.Checks;
import io.proxark.internal.text.Json;

/** Reads a JSON file from any storage. */
public final class JsonFile {
  private JsonFile() {}

  public static Json read(Storage storage, InputFile file) {

    StringBuilder text = new StringBuilder();
    try (Lines lines = Lines.of(storage, file)) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        text.append(line).append('\n');
        Checks.fitsInMemory(file.name(), 4.0 * text.length());
      }
    }
    return Json.parse(text.toString(), file.name());
  }
}
