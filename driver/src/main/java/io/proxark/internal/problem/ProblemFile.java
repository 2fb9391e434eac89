package io.proxark.internal.problem;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.check.Checks;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.JsonFile;
import io.proxark.internal.io.Storage;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.solve.Coupling;
import io.proxark.internal.text.Json;
import io.proxark.spi.ConvexFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A block problem in JSON. The driver reads the constraint; each block is built where it will run.
 */
public final class ProblemFile {
  public static final int FORMAT_VERSION = 1;

  private final Arguments arguments;
  private final Json root;
  private final List<Json> blocks;
  private final Coupling coupling;

  public ProblemFile(Storage storage, String location) {
    InputFile file = storage.file(location);
    arguments = new Arguments(storage, file);
    root = JsonFile.read(storage, file);
    root.checkVersion(FORMAT_VERSION);
    root.allowing(
        List.of(
            "formatVersion",
            "description",
            "blocks",
            "b",
            "constraint",
            "lower",
            "upper",
            "g",
            "size",
            "multiplier"));
    blocks = root.get("blocks").elements();
    if (blocks.isEmpty()) {
      throw root.get("blocks").error("a problem needs at least one block");
    }
    coupling = root.locating(this::readCoupling);
  }

  private Coupling readCoupling() {
    boolean limited = root.has("lower") || root.has("upper");
    if ((root.has("b") ? 1 : 0) + (limited ? 1 : 0) + (root.has("g") ? 1 : 0) != 1
        || (root.has("constraint") && !root.has("b"))) {
      throw root.error("give exactly one of 'b' (with 'constraint'), 'lower' and 'upper', or 'g'");
    }
    if (root.has("g")) {
      return new Coupling.Saddle(FunctionReader.read(root.get("g"), arguments), size());
    }
    if (limited) {
      double[] lower = arguments.limits(root, "lower", Double.NEGATIVE_INFINITY);
      double[] upper = arguments.limits(root, "upper", Double.POSITIVE_INFINITY);
      boolean scalars =
          Stream.of("lower", "upper")
              .allMatch(key -> !root.has(key) || root.get(key).node().isNumber());
      int size = scalars ? size() : Math.max(lower.length, upper.length);
      return new Coupling.Between(expand(lower, size), expand(upper, size));
    }
    double[] given = arguments.vector(root.get("b"));
    double[] b = root.get("b").node().isNumber() ? expand(given, size()) : given;
    String sense = root.has("constraint") ? root.get("constraint").text() : "=";
    return switch (sense) {
      case "=" -> new Coupling.Between(b, b);
      case ">=" -> new Coupling.Between(b, Vectors.filled(b.length, Double.POSITIVE_INFINITY));
      case "<=" -> new Coupling.Between(Vectors.filled(b.length, Double.NEGATIVE_INFINITY), b);
      default -> throw root.get("constraint").error("expected \"=\", \">=\" or \"<=\"");
    };
  }

  private static double[] expand(double[] values, int size) {
    return values.length == 1 ? Vectors.filled(size, values[0]) : values;
  }

  /** The number of constraints, where no vector tells it. */
  private int size() {
    if (root.has("size")) {
      Checks.fitsInMemory("a problem of that size", 64.0 * root.get("size").count());
      return root.get("size").count();
    }
    return blocks.stream()
        .map(block -> block.get("A"))
        .filter(matrix -> !matrix.node().isNumber())
        .findFirst()
        .map(matrix -> arguments.matrix(matrix).rows())
        .orElseThrow(
            () -> root.error("nothing tells the number of constraints; give it as 'size'"));
  }

  public Coupling coupling() {
    return coupling;
  }

  /** Where the multiplier starts; null for zero. */
  public double @Nullable [] multiplier() {
    double[] start = root.has("multiplier") ? arguments.vector(root.get("multiplier")) : null;
    if (start != null && start.length != coupling.size()) {
      throw root.get("multiplier")
          .error("it has {} entries, but there are {} constraints", start.length, coupling.size());
    }
    return start;
  }

  /** The size of this file and of the matrices that it names. */
  public long bytes() {
    long bytes = arguments.home().length();
    for (String location : locations(root.node(), "")) {
      bytes +=
          root.locating(() -> arguments.storage().file(Storage.beside(arguments.home(), location)))
              .length();
    }
    return bytes;
  }

  private static List<String> locations(JsonNode node, String key) {
    List<String> found = new ArrayList<>();
    if (node.isTextual()
        && !List.of("", "type", "name", "description", "constraint").contains(key)) {
      found.add(node.textValue());
    }
    node.fieldNames().forEachRemaining(name -> found.addAll(locations(node.get(name), name)));
    if (node.isArray() && node.path(0).isObject()) {
      node.forEach(element -> found.addAll(locations(element, "")));
    }
    return found;
  }

  public Engine<UserBlock> load(Platform platform, int tasks) {
    Arguments reader = arguments;
    int constraints = coupling.size();
    return platform.load(blocks, tasks, (json, memory) -> block(json, reader, constraints));
  }

  private static UserBlock block(Json json, Arguments arguments, int constraints) {
    json.allowing(List.of("name", "function", "A", "start"));
    ConvexFunction function = FunctionReader.read(json.get("function"), arguments);
    Json a = json.get("A");
    Matrix matrix =
        a.node().isNumber()
            ? DiagonalMatrix.identity(constraints, a.number())
            : arguments.matrix(a);
    if (matrix.rows() != constraints) {
      throw a.error("it has {} rows, but there are {} constraints", matrix.rows(), constraints);
    }
    double[] start =
        json.has("start") ? expand(arguments.vector(json.get("start")), matrix.columns()) : null;
    return json.locating(() -> new UserBlock(function, matrix, start));
  }
}
