/** Linear models: any loss with any penalty and constraints, as blocks for the shared loop. */
package io.proxark.internal.linear;
