package io.proxark.internal.rows;

import java.io.Serializable;

/**
 * Asks for the Hessian on some variables.
 *
 * @param variables ascending
 * @param stride 1 for all rows, or n for a sample of one row in n
 */
public record HessianRequest(int[] variables, int stride) implements Serializable {}
