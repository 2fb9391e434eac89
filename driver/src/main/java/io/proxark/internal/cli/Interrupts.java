package io.proxark.internal.cli;

import java.lang.reflect.Proxy;
import java.util.concurrent.atomic.AtomicBoolean;

/** Turns the first Ctrl-C into a request to stop, so that the solution so far is written. */
final class Interrupts {
  private static final int KILLED = 130;
  private static final AtomicBoolean REQUESTED = new AtomicBoolean();

  private Interrupts() {}

  static boolean requested() {
    return REQUESTED.get();
  }

  /** A shutdown hook would race with Spark's own, which stops the executors. */
  static void install() {
    try {
      // By reflection, since javac warns of sun.misc and cannot be told not to.
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      Object onSignal =
          Proxy.newProxyInstance(
              Interrupts.class.getClassLoader(),
              new Class<?>[] {handler},
              (proxy, method, arguments) -> {
                if (REQUESTED.getAndSet(true)) {
                  System.exit(KILLED);
                }
                System.err.println(
                    "Stopping after this iteration. Press Ctrl-C again to quit at once.");
                return null;
              });
      signal
          .getMethod("handle", signal, handler)
          .invoke(null, signal.getConstructor(String.class).newInstance("INT"), onSignal);
    } catch (ReflectiveOperationException unavailable) {
      // Ctrl-C then ends the process as usual.
    }
  }
}
