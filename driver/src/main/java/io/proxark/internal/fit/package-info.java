/**
 * A whole fit, from a table to a stored model: what the command line and the Spark ML stages share.
 */
package io.proxark.internal.fit;
