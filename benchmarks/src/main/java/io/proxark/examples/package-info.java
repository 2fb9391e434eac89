/** Programs that use only the public API. */
package io.proxark.examples;
