package io.proxark.ml;

import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;

/** Spark saves an infinite entry of a matrix as a string, which its own Param cannot read back. */
final class MatrixParam extends Param<Matrix> {
  private static final long serialVersionUID = 1L;

  MatrixParam(Params parent, String name, String doc) {
    super(parent, name, doc);
  }

  @Override
  public Matrix jsonDecode(String json) {
    return super.jsonDecode(json.replaceAll("\"(-?)Infinity\"", "$11e999"));
  }
}
