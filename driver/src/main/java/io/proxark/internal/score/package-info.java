/** How well a model predicts: scores of rows with their predictors. */
package io.proxark.internal.score;
