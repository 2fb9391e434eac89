/** Tables in any format, read by the driver's threads or by executors through one cursor. */
package io.proxark.internal.io.table;
