package io.proxark.internal.engine.spark;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.engine.Engine;
import io.proxark.spi.InvalidInputException;
import java.io.Serializable;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One block, or why bad input kept it from being made. Carrying that error as a value spares the
 * user Spark's retries and stack traces.
 */
final class Parcel<T> implements Serializable {
  private static final long serialVersionUID = 2L;

  private final @Nullable T item;
  private final @Nullable String error;
  private transient volatile @Nullable Long fingerprint;

  private Parcel(@Nullable T item, @Nullable String error) {
    this.item = item;
    this.error = error;
  }

  /** Null if the maker has nothing. */
  private static <T> @Nullable Parcel<T> attempt(Supplier<? extends @Nullable T> maker) {
    try {
      T item = maker.get();
      return item == null ? null : new Parcel<>(item, null);
    } catch (InvalidInputException e) {
      return new Parcel<>(null, String.valueOf(e.getMessage()));
    }
  }

  static <T> Parcel<T> of(Supplier<T> maker) {
    return requireNonNull(Parcel.<T>attempt(maker));
  }

  /**
   * One at a time, so that Spark can spill a partition as it is made. They end with a null or an
   * error.
   */
  static <T> Iterator<Parcel<T>> each(Supplier<@Nullable T> maker) {
    return new Iterator<>() {
      private @Nullable Parcel<T> ready;
      private boolean ended;

      @Override
      public boolean hasNext() {
        if (ready == null && !ended) {
          ready = attempt(maker);
          ended = ready == null || ready.error != null;
        }
        return ready != null;
      }

      @Override
      public Parcel<T> next() {
        Parcel<T> next = hasNext() ? ready : null;
        if (next == null) {
          throw new NoSuchElementException();
        }
        ready = null;
        return next;
      }
    };
  }

  /** The contents; throws the error if there was one. */
  T open() {
    if (item == null) {
      throw new InvalidInputException(String.valueOf(error));
    }
    return item;
  }

  /** It is computed once for as long as the parcel stays in memory. */
  long fingerprint(Engine.Fingerprint<? super T> hash) {
    Long known = fingerprint;
    long value = known != null ? known : hash.of(open());
    fingerprint = value;
    return value;
  }
}
