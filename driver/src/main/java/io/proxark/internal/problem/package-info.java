/** The JSON format of {@code solve}. */
package io.proxark.internal.problem;
