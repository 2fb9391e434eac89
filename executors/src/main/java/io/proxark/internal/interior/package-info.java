/** Blocks that are cone programs, and the interior steps that solve them together. */
package io.proxark.internal.interior;
