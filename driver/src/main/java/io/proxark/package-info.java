/**
 * States and solves block problems: minimize Σ f_i(x_i) subject to Σ A_i x_i = b. Start at {@link
 * io.proxark.Problem}.
 *
 * @serial exclude
 */
package io.proxark;
