/** Blocks: a function with its matrix, and the solvers of their subproblems. */
package io.proxark.internal.block;
