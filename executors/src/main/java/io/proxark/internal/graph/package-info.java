/**
 * The Gaussian graph: its components with their certificate, the ascent on their rows, and the
 * latent model as a smooth term for Newton's method.
 */
package io.proxark.internal.graph;
