package io.proxark.apps;

import io.proxark.control.Progress;
import io.proxark.control.Status;

/**
 * An application's answer.
 *
 * @param <T> its type
 * @param status how the solve ended
 * @param value the answer; it means nothing if the status says that there is no optimum
 * @param certificate its objective, gap and residuals, and what it cost
 * @param method the name of the method that ran
 */
public record Solution<T>(Status status, T value, Progress certificate, String method) {}
