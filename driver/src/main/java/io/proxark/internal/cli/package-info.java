/** The command line. */
package io.proxark.internal.cli;
