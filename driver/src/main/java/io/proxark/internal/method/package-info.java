/**
 * The methods, each a prediction and a correction as its paper states them. The Lagrangian is Σ f_i
 * − λᵀ(Σ A_i x_i − b). Nothing here knows where blocks run or when to stop.
 */
package io.proxark.internal.method;
