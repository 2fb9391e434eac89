/** A fitted model as its folder holds it, and its predictions for a row. */
package io.proxark.internal.stored;
