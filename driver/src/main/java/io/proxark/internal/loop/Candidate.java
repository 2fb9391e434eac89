package io.proxark.internal.loop;

/** A solution with its certificate. */
public record Candidate<S>(S solution, Certificate certificate) {}
