package io.proxark.control;

import java.io.Serializable;

/**
 * How good the solution is after an iteration. The gap and the residuals are relative, and belong
 * to the user's own problem.
 *
 * @param iteration the iterations so far
 * @param rounds the Spark jobs so far, or their local equivalent
 * @param seconds the time so far
 * @param objective the objective of the solution
 * @param gap the duality gap
 * @param primalResidual the violation of the constraints
 * @param dualResidual the violation of the dual constraints
 */
public record Progress(
    int iteration,
    long rounds,
    double seconds,
    double objective,
    double gap,
    double primalResidual,
    double dualResidual)
    implements Serializable {}
