package io.proxark.ml;

import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;

/** The Params of {@link ProxRegressor} and its model. */
public interface ProxRegressorParams extends ProxParams {
  /** {@return squaredError (default), huber, quantile or poisson} */
  default Param<String> loss() {
    return new Param<>(
        this,
        "loss",
        "squaredError (default), huber, quantile or poisson",
        ParamValidators.inArray(
            new String[] {"squaredError", "squared", "huber", "quantile", "poisson"}));
  }

  /** {@return the value of {@link #loss}} */
  default String getLoss() {
    return getOrDefault(loss());
  }

  /** {@return where the huber loss turns linear, in the label's units (default 1.35)} */
  default DoubleParam epsilon() {
    return new DoubleParam(
        this,
        "epsilon",
        "where the huber loss turns linear, in the label's units (default 1.35)",
        ParamValidators.gt(0.0));
  }

  /** {@return the value of {@link #epsilon}} */
  default double getEpsilon() {
    return (Double) getOrDefault(epsilon());
  }

  /** {@return the quantile of the quantile loss (default 0.5)} */
  default DoubleParam quantile() {
    return new DoubleParam(
        this,
        "quantile",
        "the quantile of the quantile loss (default 0.5)",
        ParamValidators.inRange(0.0, 1.0, false, false));
  }

  /** {@return the value of {@link #quantile}} */
  default double getQuantile() {
    return (Double) getOrDefault(quantile());
  }
}
