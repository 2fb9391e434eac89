/** How a solve is steered, and what it reports while it runs and when it ends. */
package io.proxark.control;
