package io.proxark.internal.image;

import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * A periodic grid of pixels, on which convolutions are products of spectra.
 *
 * <p>A spectrum holds, for each of the width/2 + 1 horizontal frequencies, the complex values at
 * all vertical ones; the other half follows by symmetry.
 */
public record Grid(int height, int width, int channels) implements Serializable {
  private static final Map<Integer, DoubleFFT_1D> PLANS = new ConcurrentHashMap<>();

  /** The least length from this one up with no prime factor above 5, for which the FFT is quick. */
  public static int quickLength(int least) {
    for (int length = least; ; length++) {
      int rest = length;
      for (int prime : new int[] {2, 3, 5}) {
        while (rest % prime == 0) {
          rest /= prime;
        }
      }
      // At large powers of two JTransforms would start threads of its own.
      if (rest == 1 && (length < 4096 || Integer.bitCount(length) > 1)) {
        return length;
      }
    }
  }

  public int pixels() {
    return height * width;
  }

  /** The length of an image. */
  public int size() {
    return channels * pixels();
  }

  int frequencies() {
    return (width / 2 + 1) * height;
  }

  private static DoubleFFT_1D plan(int length) {
    return PLANS.computeIfAbsent(length, DoubleFFT_1D::new);
  }

  /** The spectrum of the channel that starts at an offset. Two real rows share one complex FFT. */
  double[] forward(double[] image, int offset) {
    double[] spectrum = new double[2 * frequencies()];
    double[] pair = new double[2 * width];
    for (int i = 0; i < height; i += 2) {
      boolean second = i + 1 < height;
      for (int j = 0; j < width; j++) {
        pair[2 * j] = image[offset + i * width + j];
        pair[2 * j + 1] = second ? image[offset + (i + 1) * width + j] : 0;
      }
      plan(width).complexForward(pair);
      for (int k = 0; k <= width / 2; k++) {
        int mirror = 2 * ((width - k) % width);
        int at = 2 * (k * height + i);
        spectrum[at] = (pair[2 * k] + pair[mirror]) / 2;
        spectrum[at + 1] = (pair[2 * k + 1] - pair[mirror + 1]) / 2;
        if (second) {
          spectrum[at + 2] = (pair[2 * k + 1] + pair[mirror + 1]) / 2;
          spectrum[at + 3] = (pair[mirror] - pair[2 * k]) / 2;
        }
      }
    }
    for (int k = 0; k <= width / 2; k++) {
      plan(height).complexForward(spectrum, 2 * k * height);
    }
    return spectrum;
  }

  /** The inverse of {@link #forward}. It destroys the spectrum. */
  void inverse(double[] spectrum, double[] image, int offset) {
    for (int k = 0; k <= width / 2; k++) {
      plan(height).complexInverse(spectrum, 2 * k * height, true);
    }
    double[] pair = new double[2 * width];
    for (int i = 0; i < height; i += 2) {
      boolean second = i + 1 < height;
      for (int k = 0; k <= width / 2; k++) {
        int at = 2 * (k * height + i);
        double secondReal = second ? spectrum[at + 2] : 0;
        double secondImaginary = second ? spectrum[at + 3] : 0;
        int mirror = 2 * ((width - k) % width);
        pair[mirror] = spectrum[at] + secondImaginary;
        pair[mirror + 1] = secondReal - spectrum[at + 1];
        pair[2 * k] = spectrum[at] - secondImaginary;
        pair[2 * k + 1] = spectrum[at + 1] + secondReal;
      }
      plan(width).complexInverse(pair, true);
      for (int j = 0; j < width; j++) {
        image[offset + i * width + j] = pair[2 * j];
        if (second) {
          image[offset + (i + 1) * width + j] = pair[2 * j + 1];
        }
      }
    }
  }

  /** Multiplies each channel's spectrum by complex factors, or by their conjugates. */
  double[] filter(double[] image, int offset, double[] factors, boolean conjugate) {
    double[] filtered = new double[size()];
    for (int c = 0; c < channels; c++) {
      double[] spectrum = forward(image, offset + c * pixels());
      for (int k = 0; k < spectrum.length; k += 2) {
        double real = spectrum[k];
        double imaginary = conjugate ? -factors[k + 1] : factors[k + 1];
        spectrum[k] = real * factors[k] - spectrum[k + 1] * imaginary;
        spectrum[k + 1] = real * imaginary + spectrum[k + 1] * factors[k];
      }
      inverse(spectrum, filtered, c * pixels());
    }
    return filtered;
  }

  /** The eigenvalues of ∇ᵀ∇, by frequency. */
  double[] laplacian() {
    double[] vertical = Vectors.of(height, i -> 2 - 2 * Math.cos(2 * Math.PI * i / height));
    double[] horizontal = Vectors.of(width / 2 + 1, k -> 2 - 2 * Math.cos(2 * Math.PI * k / width));
    return Vectors.of(frequencies(), f -> vertical[f % height] + horizontal[f / height]);
  }
}
