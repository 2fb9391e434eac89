/** What a fit minimizes, what it estimates beside that, and its errors. */
package io.proxark.internal.objective;
