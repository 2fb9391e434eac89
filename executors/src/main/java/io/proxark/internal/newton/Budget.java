package io.proxark.internal.newton;

import java.io.Serializable;

/**
 * What is worth its cost on this data. A plan fills it in.
 *
 * @param largestHessian the order up to which a Hessian is formed; beyond it, products are taken
 * @param cheapHessian the order up to which a rough one costs little beside a pass
 * @param samples whether a sample of the terms gives a fair Hessian, as on dense data
 * @param crowd how many violators may enter a working set of sparse columns at once
 * @param productsBeforeFetch after so many, their part of the data may move to the driver
 * @param quickFetch the numbers up to which a product is then quicker than a round
 * @param largestFetch the numbers that move if that allows coordinate descent
 * @param secants when steps learn their curvature from gradients
 * @param kinks when steps keep the kinks of some terms
 */
public record Budget(
    int largestHessian,
    int cheapHessian,
    boolean samples,
    int crowd,
    int productsBeforeFetch,
    double quickFetch,
    double largestFetch,
    SecantBudget secants,
    KinkBudget kinks)
    implements Serializable {}
