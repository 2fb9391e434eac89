package io.proxark.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.lapack.LAPACK;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netlib.util.intW;

class BlasTest {
  @Test
  void ourKernelsAndMllibsShareAProcess() {
    for (int turn = 0; turn < 2; turn++) {
      double[] a = {2, 1, 1, 2};
      double[] values = new double[2];
      Blas.forFlops(1e9).gesdd(2, 2, a.clone(), values, new double[4], new double[4]);
      assertThat(values).containsExactly(new double[] {3, 1}, within(1e-12));

      double[] square = new double[4];
      BLAS.getInstance().dgemm("N", "N", 2, 2, 2, 1, a, 2, a, 2, 0, square, 2);
      assertThat(square).containsExactly(5, 4, 4, 5);
      double[] x = {3, 3};
      LAPACK.getInstance().dppsv("U", 2, 1, new double[] {2, 1, 2}, x, 2, new intW(0));
      assertThat(x).containsExactly(new double[] {1, 1}, within(1e-12));
    }
  }

  @Test
  void concurrentTasksGetTheSameProducts() {
    double[] a = new Random(1).doubles(60 * 512).toArray();
    Supplier<double[]> gram =
        () -> {
          double[] c = new double[60 * 60];
          Blas.forFlops(1e9).syrk(60, 512, a, c);
          return c;
        };
    double[] alone = gram.get();
    assertThat(
            IntStream.range(0, 20_000)
                .parallel()
                .filter(k -> !Arrays.equals(gram.get(), alone))
                .count())
        .isZero();
  }

  @Test
  void aLibraryIsKnownByItsOwnNameAndNotItsFolders(@TempDir Path root) throws IOException {
    Path folder = Files.createDirectory(root.resolve("libopenblas0-pthread"));
    Path wrapper = Files.writeString(folder.resolve("libblas.so.3"), "dgemm_");
    Path library = Files.writeString(folder.resolve("libopenblasp-r0.3.21.so"), "pthread_create");
    String maps =
        "7f00-7f01 r-xp 0 fe:00 1 "
            + wrapper
            + "\n7f02-7f03 rw-p 0 00:00 0\n7f04-7f05 r-xp 0 fe:00 2 "
            + library;
    assertThat(SystemBlas.isSerial(maps)).isFalse();
    Files.writeString(library, "dgemm_");
    assertThat(SystemBlas.isSerial(maps)).isTrue();
  }

  /** A threaded OpenBLAS takes half a megabyte a call in LU, and dies silently. We must not. */
  @Test
  void everyKernelFitsASmallStack() throws Exception {
    int n = 300;
    double[] a = new Random(2).doubles((long) n * n).toArray();
    double[] squares = new double[n];
    double[] singular = new double[n];
    FutureTask<Boolean> calls =
        new FutureTask<>(
            () -> {
              Kernels kernels = Blas.forFlops(1e9);
              double[] gram = new double[n * n];
              kernels.syrk(n, n, a, gram);
              kernels.gemm(false, true, n, n, n, a, a, 0, 0, gram);
              return kernels.potrf(n, gram.clone())
                  && kernels.syevd(true, n, gram, squares)
                  && kernels.gesdd(n, n, a, singular, new double[n * n], new double[n * n]);
            });
    new Thread(null, calls, "small stack", 256 * 1024).start();
    assertThat(calls.get()).isTrue();
    assertThat(singular[0] * singular[0]).isCloseTo(squares[n - 1], within(1e-7));
  }
}
