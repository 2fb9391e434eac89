/**
 * The papers' applications. Each only builds blocks for the shared loop and reads the answer back.
 */
package io.proxark.internal.apps;
