package io.proxark.internal.engine.spark;

import io.proxark.internal.linalg.Vectors;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * Spark cancels only jobs that are running, and tells nobody else. So while the driver works alone,
 * idle jobs of one task stand in for it, in the caller's job group, and the caller is interrupted
 * when one of them is cancelled. Each ends by itself, so that it cannot keep other jobs waiting for
 * ever.
 */
final class StandIn implements Runnable {
  /** In milliseconds: most fits on the driver are over before the first job. */
  private static final long DELAY = 200;

  /**
   * A job lasts this share of the time so far, which bounds both the jobs and what outlasts the
   * work.
   */
  private static final double SHARE = 0.25;

  private static final long SHORTEST = 400;
  private static final long LONGEST = 10_000;

  /** A job is looked at this often, and the next one starts at least as long before it ends. */
  private static final long TICK = 50;

  /** In local mode the tasks see these, and end with the work. */
  private static final Map<UUID, CountDownLatch> ENDINGS = new ConcurrentHashMap<>();

  private final JavaSparkContext context;
  private final Thread caller = Thread.currentThread();
  private final UUID id = UUID.randomUUID();
  private final CountDownLatch ended = new CountDownLatch(1);
  private boolean cancelled;

  private StandIn(JavaSparkContext context) {
    this.context = context;
  }

  static <T> T during(JavaSparkContext context, Supplier<T> work) {
    StandIn standIn = new StandIn(context);
    ENDINGS.put(standIn.id, standIn.ended);
    // A new thread inherits the caller's job group and tags.
    Thread watcher = new Thread(standIn, "proxark-stand-in");
    watcher.setDaemon(true);
    watcher.start();
    try {
      return work.get();
    } finally {
      standIn.end();
    }
  }

  private synchronized void end() {
    ended.countDown();
    ENDINGS.remove(id);
    if (cancelled) {
      Thread.interrupted();
    }
  }

  private synchronized void cancel() {
    cancelled = ended.getCount() > 0;
    if (cancelled) {
      caller.interrupt();
    }
  }

  @Override
  public void run() {
    Deque<JavaFutureAction<Void>> jobs = new ArrayDeque<>();
    try {
      for (long time = DELAY, due = 0;
          !ended.await(due == 0 ? DELAY : TICK, TimeUnit.MILLISECONDS);
          time += TICK) {
        while (!jobs.isEmpty() && jobs.getFirst().isDone()) {
          jobs.removeFirst().get();
        }
        if (time >= due && jobs.size() < 2) {
          long length = (long) Vectors.clamp(SHARE * time, SHORTEST, LONGEST);
          jobs.add(idle(length));
          due = time + length * 3 / 4;
        }
      }
    } catch (ExecutionException failed) {
      if (String.valueOf(failed.getCause()).contains("cancelled")) {
        cancel();
      }
    } catch (InterruptedException | IllegalStateException stopped) {
      // Spark has stopped, and the work does not need it.
    }
  }

  private JavaFutureAction<Void> idle(long milliseconds) {
    UUID own = id;
    boolean local = context.isLocal();
    return Jobs.named(
        context.sc(),
        "solving on the driver",
        () ->
            context
                .parallelize(List.of(0), 1)
                .foreachAsync(
                    none ->
                        ENDINGS
                            .getOrDefault(own, new CountDownLatch(local ? 0 : 1))
                            .await(milliseconds, TimeUnit.MILLISECONDS)));
  }
}
