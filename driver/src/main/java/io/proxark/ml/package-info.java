/**
 * Spark ML stages: {@link io.proxark.ml.ProxRegressor} and {@link io.proxark.ml.ProxClassifier}.
 */
package io.proxark.ml;
