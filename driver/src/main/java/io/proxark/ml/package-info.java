/**
 * Spark ML stages: {@link io.proxark.ml.ProxRegressor} and {@link io.proxark.ml.ProxClassifier}.
 *
 * @serial exclude
 */
package io.proxark.ml;
