/**
 * The augmented Lagrangian method with proximal Newton steps inside, for a smooth sum over blocks
 * plus a penalty.
 */
package io.proxark.internal.method.newton;
