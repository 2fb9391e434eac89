package io.proxark.benchmarks;

import org.apache.spark.ml.linalg.Vector;

/**
 * A solver's answer.
 *
 * @param history the solver's own objective after each iteration
 * @param remark what it took
 */
record Fit(Vector coefficients, double intercept, double[] history, String remark) {}
