/**
 * The solver of any block problem: it chooses the method, scales the problem, and certifies by KKT
 * residuals.
 */
package io.proxark.internal.solve;
