package io.proxark.internal.engine.spark;

import io.proxark.internal.check.Checks;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Java serialization of messages between our own driver and tasks. Spark then moves plain byte
 * arrays, whatever serializer the user has set, and their size is known.
 */
final class Bytes {
  private Bytes() {}

  /** From this length on, a vector is worth the class name that its stand-in adds to the stream. */
  private static final int LONG_VECTOR = 256;

  /**
   * Stands in for a long vector. Its numbers follow the stream in one copy, where Java would write
   * them one by one.
   */
  private record Attached(int first, int length) implements Serializable {}

  /** The length of the stream, the stream, and the attached numbers. */
  static byte[] of(Object value) {
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    List<double[]> attached = new ArrayList<>();
    try (ObjectOutputStream out =
        new ObjectOutputStream(stream) {
          private int count;

          {
            enableReplaceObject(true);
          }

          @Override
          protected Object replaceObject(Object part) {
            if (part instanceof double[] vector && Compact.suits(vector)) {
              return Compact.of(vector);
            } else if (part instanceof double[] vector && vector.length >= LONG_VECTOR) {
              attached.add(vector);
              count = Math.addExact(count, vector.length);
              return new Attached(count - vector.length, vector.length);
            }
            return part;
          }
        }) {
      out.writeObject(value);
    } catch (java.io.NotSerializableException e) {
      throw Checks.invalid("{} must be Serializable to reach the executors", e.getMessage());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    long numbers = attached.stream().mapToLong(vector -> vector.length).sum();
    ByteBuffer bytes =
        ByteBuffer.allocate(
            Math.toIntExact(Integer.BYTES + stream.size() + Double.BYTES * numbers));
    bytes.putInt(stream.size()).put(stream.toByteArray());
    attached.forEach(bytes.order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer()::put);
    return bytes.array();
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  static <T> T read(byte[] bytes) {
    ByteBuffer all = ByteBuffer.wrap(bytes);
    int length = all.getInt();
    DoubleBuffer numbers =
        all.position(Integer.BYTES + length).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
    try (ObjectInputStream in =
        new ObjectInputStream(new ByteArrayInputStream(bytes, Integer.BYTES, length)) {
          {
            enableResolveObject(true);
          }

          @Override
          protected Object resolveObject(Object part) {
            if (part instanceof Attached place) {
              double[] vector = new double[place.length];
              numbers.get(place.first, vector);
              return vector;
            }
            return part instanceof Compact compact ? compact.vector() : part;
          }

          @Override
          protected Class<?> resolveClass(ObjectStreamClass type)
              throws IOException, ClassNotFoundException {
            try {
              // Only the context loader sees the user's jars and a notebook's classes.
              return Class.forName(
                  type.getName(), false, Thread.currentThread().getContextClassLoader());
            } catch (ClassNotFoundException e) {
              return super.resolveClass(type);
            }
          }
        }) {
      return (T) in.readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }
}
