/** The rows of a table that is to be split into a part of low rank and the rest. */
package io.proxark.internal.lowrank;
