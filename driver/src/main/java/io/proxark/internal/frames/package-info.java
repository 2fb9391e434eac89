/** A fitted model among DataFrames: its tables on the executors, and its predictions. */
package io.proxark.internal.frames;
