package io.proxark.internal.data;

import java.io.Serializable;

/**
 * Turns a stored label into the y of a loss.
 *
 * @param classes the labels of a classifier in order; empty for regression
 * @param signed whether two classes become −1 and +1, rather than their index
 * @param shift taken off a regression label, so that a large mean costs no digits
 */
public record Response(double[] classes, boolean signed, double shift) implements Serializable {
  public double of(double label) {
    if (classes.length == 0) {
      return label - shift;
    }
    if (signed) {
      // By arithmetic, since a branch on the label could not be predicted.
      return Math.copySign(1, 0.0 - Math.abs(label - classes[1]));
    }
    int index = 0;
    while (index < classes.length - 1 && classes[index] != label) {
      index++;
    }
    return index;
  }
}
