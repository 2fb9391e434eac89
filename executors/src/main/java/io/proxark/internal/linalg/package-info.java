/** Vectors, matrices and factorizations on primitive arrays. Dense matrices are row-major. */
package io.proxark.internal.linalg;
