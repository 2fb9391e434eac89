package io.proxark.internal.engine.spark;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import io.proxark.spi.InvalidInputException;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The contents of one partition, or why bad input kept them from being made. Carrying that error as
 * a value spares the user Spark's retries and stack traces. Kryo cannot write records, so a parcel
 * asks for Java serialization.
 */
@DefaultSerializer(JavaSerializer.class)
final class Parcel<T> implements Serializable {
  private static final long serialVersionUID = 1L;

  private final List<T> items;
  private final @Nullable String error;

  private Parcel(List<T> items, @Nullable String error) {
    this.items = items;
    this.error = error;
  }

  static <T> Parcel<T> of(Supplier<List<T>> maker) {
    try {
      return new Parcel<>(maker.get(), null);
    } catch (InvalidInputException e) {
      return new Parcel<>(List.of(), String.valueOf(e.getMessage()));
    }
  }

  /** The contents; throws the error if there was one. */
  List<T> open() {
    if (error != null) {
      throw new InvalidInputException(error);
    }
    return items;
  }

  /** Reads a partition to its end, which releases Spark's lock on the cached block. */
  static <T> T only(Iterator<T> partition) {
    T element = partition.next();
    if (partition.hasNext()) {
      throw new IllegalStateException("a partition must hold one parcel");
    }
    return element;
  }
}
