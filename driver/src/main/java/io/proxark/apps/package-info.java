/** The papers' applications, for Java. Start at {@link io.proxark.apps.Applications}. */
package io.proxark.apps;
