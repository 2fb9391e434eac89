/** Cells, names, numbers and JSON, as people write them. */
package io.proxark.internal.text;
