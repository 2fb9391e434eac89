/** Workloads and peers. Every figure is a ratio to a peer in the same run. */
package io.proxark.benchmarks;
