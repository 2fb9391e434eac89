/** The loss of a linear model on one block of rows: its value, derivatives and conjugate. */
package io.proxark.internal.rows;
