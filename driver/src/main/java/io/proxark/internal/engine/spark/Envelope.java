package io.proxark.internal.engine.spark;

import static java.util.Objects.requireNonNull;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import org.apache.hadoop.io.Writable;
import org.apache.spark.SerializableWritable;
import org.jspecify.annotations.Nullable;

/**
 * Holds a parcel wherever the user's serializer may write it: in a cache or a broadcast. Kryo
 * cannot write records, and may be set to refuse every class that the user has not registered.
 * Spark has registered the wrapper of a Writable, with Java's serialization.
 */
final class Envelope<T> implements Writable {
  private @Nullable Parcel<T> parcel;
  private volatile boolean written;

  static <T> SerializableWritable<Envelope<T>> around(Parcel<T> parcel) {
    Envelope<T> envelope = new Envelope<>();
    envelope.parcel = parcel;
    return new SerializableWritable<>(envelope);
  }

  static <T> Parcel<T> open(SerializableWritable<Envelope<T>> wrapped) {
    return requireNonNull(wrapped.value().parcel);
  }

  boolean isWritten() {
    return written;
  }

  void empty() {
    parcel = null;
  }

  /** In a stream of its own, so that the outer one keeps hold of nothing but this envelope. */
  @Override
  public void write(DataOutput out) throws IOException {
    ObjectOutputStream own = new ObjectOutputStream((OutputStream) out);
    own.writeObject(parcel);
    own.flush();
    written = true;
  }

  @Override
  @SuppressWarnings("unchecked")
  public void readFields(DataInput in) throws IOException {
    try {
      parcel = (Parcel<T>) new Bytes.Input((InputStream) in).readObject();
    } catch (ClassNotFoundException e) {
      throw new IOException(e);
    }
  }
}
