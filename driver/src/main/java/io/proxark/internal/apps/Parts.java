package io.proxark.internal.apps;

import io.proxark.internal.linalg.DenseMatrix;

/** A matrix as a sparse part and a low-rank part. */
public record Parts(DenseMatrix sparse, DenseMatrix lowRank) {}
