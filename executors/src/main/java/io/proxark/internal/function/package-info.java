/** Convex functions, one to a file: a value and a proximal map. Matrices are flattened by rows. */
package io.proxark.internal.function;
