package io.proxark.internal.fit;

import io.proxark.internal.linear.CrossValidation;
import io.proxark.internal.linear.LinearModel;
import io.proxark.internal.linear.RegularizationPath;
import io.proxark.internal.linear.Split;
import io.proxark.internal.loop.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * A fitted model with all that is reported of it.
 *
 * @param outcome of the fit at {@code lambda}, with the rounds and the time of the whole job
 * @param path null for a single λ
 * @param validation null if there was none
 * @param scales the spread of each feature
 */
public record FitResult(
    Outcome<LinearModel> outcome,
    double lambda,
    @Nullable RegularizationPath path,
    @Nullable CrossValidation validation,
    String method,
    String engine,
    Split split,
    int blocks,
    long rows,
    double[] scales) {}
