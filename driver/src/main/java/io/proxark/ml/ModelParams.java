package io.proxark.ml;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Family;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.param.Param;

/** Reads the Params that state the model, once the number of features is known. */
record ModelParams(ProxParams params) {
  ModelSpec spec(Family loss, TrainingData data) {
    int count = data.features().count();
    return new ModelSpec(
        loss,
        params.getElasticNetParam(),
        params.getStandardization(),
        params.getFitIntercept(),
        bounds(params.lowerBoundsOnCoefficients(), params.getLowerBound(), data),
        bounds(params.upperBoundsOnCoefficients(), params.getUpperBound(), data),
        params.isSet(params.penaltyFactors())
            ? Values.of(params.getPenaltyFactors())
            : Values.of(1),
        groups(count),
        params.getFusedParam(),
        constraints(count));
  }

  private Values bounds(Param<Matrix> param, double fallback, TrainingData data) {
    return params.isSet(param)
        ? new Values(ofClasses(byRows(param, data.features().count()), data))
        : Values.of(fallback);
  }

  /** Of bounds with a row for each label, the rows of the classes that are fitted. */
  static double[] ofClasses(DenseMatrix bounds, TrainingData data) {
    int[] labels =
        Arrays.stream(data.summary().labels().classes()).mapToInt(label -> (int) label).toArray();
    boolean byLabel =
        bounds.rows() > 1 && labels[0] >= 0 && labels[labels.length - 1] < bounds.rows();
    return (byLabel ? bounds.selectRows(labels) : bounds).values();
  }

  private DenseMatrix byRows(Param<Matrix> param, int count) {
    Matrix matrix = params.getOrDefault(param);
    require(
        matrix.numCols() == count,
        "{} has {} columns, but there are {} features",
        param.name(),
        matrix.numCols(),
        count);
    return new DenseMatrix(matrix.numRows(), count, matrix.transpose().toArray());
  }

  private List<int[]> groups(int count) {
    if (!params.isSet(params.groups())) {
      return List.of();
    }
    int[] numbers = params.getGroups();
    require(
        numbers.length == count,
        "groups has {} entries, but there are {} features",
        numbers.length,
        count);
    return IntStream.range(0, count)
        .boxed()
        .collect(Collectors.groupingBy(f -> numbers[f], TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .map(group -> group.stream().mapToInt(Integer::intValue).toArray())
        .toList();
  }

  private List<ModelSpec.Constraint> constraints(int count) {
    boolean limited =
        params.isSet(params.constraintLower()) || params.isSet(params.constraintUpper());
    require(
        limited == params.isSet(params.constraintMatrix()),
        "set constraintMatrix together with constraintLower or constraintUpper");
    if (!limited) {
      return List.of();
    }
    DenseMatrix matrix = byRows(params.constraintMatrix(), count);
    double[] lower = limits(params.constraintLower(), matrix.rows(), Double.NEGATIVE_INFINITY);
    double[] upper = limits(params.constraintUpper(), matrix.rows(), Double.POSITIVE_INFINITY);
    return IntStream.range(0, matrix.rows())
        .mapToObj(
            i -> {
              int[] used = Vectors.support(matrix.row(i));
              return new ModelSpec.Constraint(
                  used, Vectors.select(matrix.row(i), used), lower[i], upper[i]);
            })
        .toList();
  }

  private double[] limits(Param<double[]> param, int rows, double none) {
    double[] values = params.isSet(param) ? params.getOrDefault(param) : Vectors.filled(rows, none);
    require(
        values.length == rows,
        "{} has {} entries, but constraintMatrix has {} rows",
        param.name(),
        values.length,
        rows);
    return values;
  }
}
