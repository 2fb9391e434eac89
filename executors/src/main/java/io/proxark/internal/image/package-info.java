/**
 * The blocks of total-variation restoration. An image is its channels end to end, each row by row.
 */
package io.proxark.internal.image;
