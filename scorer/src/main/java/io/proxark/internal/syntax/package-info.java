/** The grammar of formulas, and their arithmetic on columns. */
package io.proxark.internal.syntax;
