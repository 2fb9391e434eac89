/** Labelled examples, packed into primitive arrays, and their statistics. */
package io.proxark.internal.data;
