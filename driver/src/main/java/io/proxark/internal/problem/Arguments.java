package io.proxark.internal.problem;

import io.proxark.internal.check.Checks;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.MatrixFile;
import io.proxark.internal.io.table.ReadOptions;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.text.Json;
import java.io.Serializable;
import java.util.List;

/** Reads numbers, vectors and matrices of a problem file; a text is a file beside that one. */
record Arguments(Storage storage, InputFile home) implements Serializable {
  /** A list, a file, or one number for all entries. */
  double[] vector(Json json) {
    if (json.node().isTextual()) {
      return file(json).vector(json.text());
    }
    return json.node().isNumber() ? new double[] {json.number()} : json.numbers();
  }

  /** Limits, of which a null entry, or the whole if it is absent, is none. */
  double[] limits(Json parent, String key, double none) {
    if (!parent.has(key)) {
      return new double[] {none};
    }
    Json json = parent.get(key);
    return json.node().isArray()
        ? json.elements().stream()
            .mapToDouble(entry -> entry.node().isNull() ? none : entry.number())
            .toArray()
        : vector(json);
  }

  /** A list of rows, a file, or {"rows", "columns", "entries": [[row, column, value], …]}. */
  Matrix matrix(Json json) {
    if (json.node().isTextual()) {
      return file(json).matrix();
    }
    if (!json.node().isObject()) {
      double[][] rows = json.elements().stream().map(Json::numbers).toArray(double[][]::new);
      return json.locating(() -> DenseMatrix.of(rows));
    }
    json.allowing(List.of("rows", "columns", "entries"));
    int rows = json.get("rows").count();
    int columns = json.get("columns").count();
    Checks.fitsInMemory(json.file() + ", " + json.path(), 32.0 * rows + 32.0 * columns);
    SparseMatrix.Builder entries = new SparseMatrix.Builder();
    for (Json entry : json.get("entries").elements()) {
      List<Json> triple = entry.elements();
      if (triple.size() != 3) {
        throw entry.error("expected [row, column, value]");
      }
      entries.add(triple.get(0).count(), triple.get(1).count(), triple.get(2).number());
    }
    return json.locating(() -> entries.build(rows, columns));
  }

  double[][] rows(Json json) {
    Matrix matrix = matrix(json);
    return json.locating(() -> new MatrixFile(matrix, null, null, List.of()).dense().toRows());
  }

  private MatrixFile file(Json json) {
    return json.locating(
        () ->
            MatrixFile.read(storage, Storage.beside(home, json.text()), ReadOptions.DETECT, false));
  }
}
