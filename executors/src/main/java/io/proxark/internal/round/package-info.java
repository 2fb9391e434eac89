/** What an engine sends to its blocks, and what a block remembers from one round to the next. */
package io.proxark.internal.round;
