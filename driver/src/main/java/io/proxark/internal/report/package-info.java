/** One self-contained page about a solve. Figures are data here, and report.js draws them. */
package io.proxark.internal.report;
