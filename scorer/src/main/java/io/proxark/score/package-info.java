/** Scores single rows with a saved model, without Spark. */
package io.proxark.score;
