/** The Java half of the Python package, which ships with its own copy of this jar. */
package io.proxark.internal.python;
