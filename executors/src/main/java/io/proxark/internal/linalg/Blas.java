package io.proxark.internal.linalg;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.JavaBLAS;
import dev.ludovic.netlib.lapack.JavaLAPACK;
import dev.ludovic.netlib.lapack.LAPACK;
import java.util.function.Supplier;

/** Chooses the kernels for a call by its size, so that tiny jobs never wait for native code. */
public final class Blas {
  private static final double NATIVE_FROM_FLOPS = 2e6;

  private static volatile boolean nativeLoaded;

  private Blas() {}

  private static final class Small {
    static final Kernels KERNELS =
        new NetlibKernels(
            direct(BLAS.class, "Java11BLAS", JavaBLAS::getInstance),
            direct(LAPACK.class, "F2jLAPACK", JavaLAPACK::getInstance));
  }

  private static final class Large {
    static final Kernels KERNELS = load();

    private static Kernels load() {
      nativeLoaded = true;
      try {
        return SystemBlas.hasOpenBlas() ? system() : new BundledKernels();
      } catch (LinkageError unsupportedPlatform) {
        return system();
      }
    }

    private static Kernels system() {
      Kernels kernels =
          new NetlibKernels(
              direct(BLAS.class, "JNIBLAS", BLAS::getInstance),
              direct(LAPACK.class, "JNILAPACK", LAPACK::getInstance));
      return SystemBlas.isSerial() ? new LockedKernels(kernels) : kernels;
    }
  }

  /** One of netlib's implementations. Its own factory also probes for the others, noisily. */
  private static <T> T direct(Class<T> type, String name, Supplier<T> factory) {
    try {
      java.lang.reflect.Method instance =
          Class.forName(type.getPackageName() + "." + name).getDeclaredMethod("getInstance");
      instance.setAccessible(true);
      return type.cast(instance.invoke(null));
    } catch (ReflectiveOperationException | LinkageError otherVersion) {
      return factory.get();
    }
  }

  static Kernels forFlops(double flops) {
    return flops < NATIVE_FROM_FLOPS ? Small.KERNELS : Large.KERNELS;
  }

  /** The library that has served this JVM's largest calls. */
  public static String name() {
    return (nativeLoaded ? Large.KERNELS : Small.KERNELS).name();
  }
}
