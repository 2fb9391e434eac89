/** The penalty on a model's coefficients, its conjugate, and its sum with a quadratic. */
package io.proxark.internal.penalty;
