/** Validation of what users pass in. */
package io.proxark.internal.check;
