package io.proxark.internal.apps;

/**
 * Pixels on the scale from 0 to 1, whatever the file's depth.
 *
 * @param samples the colour channels end to end, each row by row
 * @param alpha empty if the picture is opaque
 */
public record Picture(
    int height, int width, int channels, double[] samples, double[] alpha, boolean sixteenBits) {
  public Picture withSamples(double[] replacement) {
    return new Picture(height, width, channels, replacement, alpha, sixteenBits);
  }

  public double at(int channel, int row, int column) {
    return samples[(channel * height + row) * width + column];
  }
}
