/** Fits a model that a formula states, on a DataFrame. */
package io.proxark.fit;
