package io.proxark.internal.engine;

import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import java.util.List;

/** Threads in this JVM. */
public record LocalPlatform(int cores, Meter meter) implements Platform {
  public LocalPlatform() {
    this(new Meter());
  }

  public LocalPlatform(Meter meter) {
    this(Runtime.getRuntime().availableProcessors(), meter);
  }

  @Override
  public String name() {
    return "local";
  }

  @Override
  public long heapPerTask() {
    return Runtime.getRuntime().maxMemory() / cores;
  }

  @Override
  public <S, B> Engine<B> load(List<S> seeds, int tasks, Round.Task<S, B> build) {
    return of(seeds).map(build);
  }

  @Override
  public <T> Shared<T> share(T value) {
    return () -> value;
  }

  /** An engine over blocks that are at hand. */
  public <B> Engine<B> of(List<B> blocks) {
    return new LocalEngine<>(this, blocks);
  }
}
