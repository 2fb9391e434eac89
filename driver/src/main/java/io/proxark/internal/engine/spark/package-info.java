/** The engine on Spark: blocks are cached RDD partitions, and a round is one job. */
package io.proxark.internal.engine.spark;
