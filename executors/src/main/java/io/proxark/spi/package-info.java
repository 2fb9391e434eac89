/**
 * What a user implements to bring their own function or operator, and the error that bad input
 * raises.
 */
package io.proxark.spi;
