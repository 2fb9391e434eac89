/**
 * How a solve is steered, and what it reports while it runs and when it ends.
 *
 * @serial exclude
 */
package io.proxark.control;
