/** What a formula means: terms, which turn a row's cells into features. */
package io.proxark.internal.terms;
