package io.proxark.ml;

import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;

/** The Params of {@link ProxClassifier} and its model. */
public interface ProxClassifierParams extends ProxParams {
  /** {@return logistic (default), multinomial, hinge or squaredHinge} */
  default Param<String> loss() {
    return new Param<>(
        this,
        "loss",
        "logistic (default), multinomial, hinge or squaredHinge",
        ParamValidators.inArray(
            new String[] {"logistic", "multinomial", "hinge", "squaredHinge", "squared-hinge"}));
  }

  /** {@return the value of {@link #loss}} */
  default String getLoss() {
    return getOrDefault(loss());
  }

  /**
   * {@return for the logistic loss: binomial, multinomial, or auto (default) to choose by the
   * number of classes}
   */
  default Param<String> family() {
    return new Param<>(
        this,
        "family",
        "for the logistic loss: binomial, multinomial, or auto (default) to choose by the number of"
            + " classes",
        ParamValidators.inArray(new String[] {"auto", "binomial", "multinomial"}));
  }

  /** {@return the value of {@link #family}} */
  default String getFamily() {
    return getOrDefault(family());
  }

  /**
   * {@return of two classes, 1 is predicted above this probability (default 0.5), or for a hinge
   * loss above this margin (0 unless set)}
   */
  default DoubleParam threshold() {
    return new DoubleParam(
        this,
        "threshold",
        "of two classes, 1 is predicted above this probability (default 0.5), or for a hinge loss"
            + " above this margin (0 unless set)");
  }

  /** {@return the value of {@link #threshold}} */
  default double getThreshold() {
    return (Double) getOrDefault(threshold());
  }
}
