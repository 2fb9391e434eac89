/** The one loop, which owns stopping and progress, and the tuning that wraps any method in it. */
package io.proxark.internal.loop;
