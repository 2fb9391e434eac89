/**
 * The algebra that methods are written in. Vectors are lazy, so a method states its formulas and
 * all the work that they mean for the blocks travels in one round.
 */
package io.proxark.internal.splitting;
