package io.proxark.internal.problem;

import io.proxark.Functions;
import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.text.Json;
import io.proxark.spi.ConvexFunction;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Reads a function: its {@code type}, and that type's arguments. */
final class FunctionReader {
  private static final int DEEPEST = 100;

  private record Type(List<String> keys, Function<FunctionReader, ConvexFunction> make) {}

  private static final Map<String, Type> TYPES = new LinkedHashMap<>();

  static {
    type("zero", "", in -> Functions.zero());
    type("linear", "c", in -> Functions.linear(in.vector("c")));
    type("quadratic", "P q", FunctionReader::quadratic);
    type(
        "least-squares",
        "C d",
        in -> Functions.leastSquares(in.arguments.matrix(in.json.get("C")), in.vector("d")));
    type("l1", "weight", in -> Functions.l1(in.vector("weight", 1)));
    type("l2", "weight", in -> Functions.l2(in.number("weight", 1)));
    type("squared-l2", "weight", in -> Functions.squaredL2(in.number("weight", 1)));
    type("linf", "weight", in -> Functions.linf(in.number("weight", 1)));
    type(
        "group-l2",
        "groups weight",
        in -> Functions.groupL2(in.counts("groups"), in.number("weight", 1)));
    type(
        "elastic-net",
        "l1 l2",
        in -> Functions.elasticNet(in.json.get("l1").number(), in.json.get("l2").number()));
    type(
        "nuclear",
        "rows columns weight",
        in ->
            Functions.nuclear(
                in.json.get("rows").count(),
                in.json.get("columns").count(),
                in.number("weight", 1)));
    type("total-variation", "weight", in -> Functions.totalVariation(in.number("weight", 1)));
    type("huber", "delta", in -> Functions.huber(in.number("delta", 1)));
    type("hinge", "labels", in -> Functions.hinge(in.vector("labels", 1)));
    type("squared-hinge", "labels", in -> Functions.squaredHinge(in.vector("labels", 1)));
    type(
        "pinball",
        "quantile targets",
        in -> Functions.pinball(in.number("quantile", 0.5), in.vector("targets", 0)));
    type("logistic", "labels", in -> Functions.logistic(in.vector("labels", 1)));
    type("poisson", "counts", in -> Functions.poisson(in.vector("counts")));
    type("log-barrier", "weight", in -> Functions.logBarrier(in.vector("weight", 1)));
    type("negative-log-det", "", in -> Functions.negativeLogDet());
    type("point", "point", in -> Functions.point(in.vector("point", 0)));
    type(
        "box",
        "lower upper",
        in ->
            Functions.box(
                in.limits("lower", Double.NEGATIVE_INFINITY),
                in.limits("upper", Double.POSITIVE_INFINITY)));
    type("non-negative", "", in -> Functions.nonNegative());
    type("half-space", "a b", in -> Functions.halfSpace(in.vector("a"), in.json.get("b").number()));
    type(
        "affine-set",
        "C d",
        in -> Functions.affineSet(in.arguments.rows(in.json.get("C")), in.vector("d")));
    type("simplex", "total", in -> Functions.simplex(in.number("total", 1)));
    type(
        "simplices",
        "sizes total",
        in -> Functions.simplices(in.counts("sizes"), in.vector("total", 1)));
    type(
        "budgets",
        "sizes total",
        in -> Functions.budgets(in.counts("sizes"), in.vector("total", 1)));
    type("l1-ball", "radius", in -> Functions.l1Ball(in.number("radius", 1)));
    type("l2-ball", "radius", in -> Functions.l2Ball(in.number("radius", 1)));
    type("linf-ball", "radius", in -> Functions.linfBall(in.number("radius", 1)));
    type("second-order-cone", "", in -> Functions.secondOrderCone());
    type("psd-cone", "", in -> Functions.psdCone());
    type(
        "scale",
        "function factor",
        in -> Functions.scale(in.inner(), in.json.get("factor").number()));
    type("translate", "function shift", in -> Functions.translate(in.inner(), in.vector("shift")));
    type("plus-linear", "function c", in -> Functions.plusLinear(in.inner(), in.vector("c")));
    type(
        "plus-quadratic",
        "function weight",
        in -> Functions.plusQuadratic(in.inner(), in.number("weight", 1)));
    type(
        "separable-sum",
        "functions sizes",
        in ->
            Functions.separableSum(
                in.json.get("functions").elements().stream().map(in::nested).toList(),
                in.counts("sizes")));
    type(
        "sum",
        "functions",
        in -> Functions.sum(in.json.get("functions").elements().stream().map(in::nested).toList()));
    type("program", "P q A lower upper C d cones", FunctionReader::program);
    type("conjugate", "function", in -> Functions.conjugate(in.inner()));
  }

  private static void type(
      String name, String keys, Function<FunctionReader, ConvexFunction> make) {
    TYPES.put(name, new Type(List.of(("type " + keys).strip().split(" ")), make));
  }

  private final Json json;
  private final Arguments arguments;
  private final int depth;

  private FunctionReader(Json json, Arguments arguments, int depth) {
    this.json = json;
    this.arguments = arguments;
    this.depth = depth;
  }

  static ConvexFunction read(Json json, Arguments arguments) {
    return new FunctionReader(json, arguments, 0).function();
  }

  static Set<String> types() {
    return TYPES.keySet();
  }

  private ConvexFunction function() {
    if (depth > DEEPEST) {
      throw Checks.invalid("{}, functions are nested more than {} deep", json.file(), DEEPEST);
    }
    String name = json.get("type").text();
    Type type = TYPES.get(name);
    if (type == null) {
      throw json.get("type")
          .error(
              "there is no function {}. The nearest names are {}",
              Names.quote(name),
              Names.nearest(name, types()));
    }
    json.allowing(type.keys());
    return json.locating(() -> type.make().apply(this));
  }

  private ConvexFunction quadratic() {
    double[][] p = arguments.rows(json.get("P"));
    double[] q = vector("q", 0);
    return Functions.quadratic(p, q.length == 1 ? Vectors.filled(p.length, q[0]) : q);
  }

  private ConvexFunction program() {
    double[] q = vector("q");
    Matrix c = matrix("C", 0, q.length);
    return Functions.program(
        matrix("P", q.length, q.length),
        q,
        matrix("A", 0, q.length),
        limits("lower", Double.NEGATIVE_INFINITY),
        limits("upper", Double.POSITIVE_INFINITY),
        c,
        json.has("d") ? vector("d") : new double[c.rows()],
        json.has("cones") ? counts("cones") : c.rows() == 0 ? new int[0] : new int[] {c.rows()});
  }

  /** Zeros of that size if it is absent. */
  private Matrix matrix(String key, int rows, int columns) {
    return json.has(key)
        ? arguments.matrix(json.get(key))
        : new SparseMatrix.Builder().build(rows, columns);
  }

  private ConvexFunction inner() {
    return nested(json.get("function"));
  }

  private ConvexFunction nested(Json child) {
    return new FunctionReader(child, arguments, depth + 1).function();
  }

  private double number(String key, double fallback) {
    return json.has(key) ? json.get(key).number() : fallback;
  }

  private double[] vector(String key) {
    return arguments.vector(json.get(key));
  }

  private double[] vector(String key, double fallback) {
    return json.has(key) ? vector(key) : new double[] {fallback};
  }

  private double[] limits(String key, double none) {
    return arguments.limits(json, key, none);
  }

  private int[] counts(String key) {
    double[] values = vector(key);
    if (Arrays.stream(values).anyMatch(value -> value != (int) value)) {
      throw json.get(key).error("expected whole numbers");
    }
    return Arrays.stream(values).mapToInt(value -> (int) value).toArray();
  }
}
