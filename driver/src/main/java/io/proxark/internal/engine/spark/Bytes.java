package io.proxark.internal.engine.spark;

import io.proxark.internal.check.Checks;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/**
 * Java serialization of messages between our own driver and tasks. Spark then moves plain byte
 * arrays, whatever serializer the user has set, and their size is known.
 */
public final class Bytes {
  private Bytes() {}

  /** Only the context loader sees the user's jars and a notebook's classes. */
  static class Input extends ObjectInputStream {
    Input(InputStream in) throws IOException {
      super(in);
    }

    @Override
    protected Class<?> resolveClass(ObjectStreamClass type)
        throws IOException, ClassNotFoundException {
      try {
        return Class.forName(type.getName(), false, Thread.currentThread().getContextClassLoader());
      } catch (ClassNotFoundException e) {
        return super.resolveClass(type);
      }
    }
  }

  /** The length of the stream, the stream, and each {@link Attachment} in its order there. */
  public static byte[] of(Object value) {
    ByteArrayOutputStream stream = new ByteArrayOutputStream();
    List<Attachment> attached = new ArrayList<>();
    try (ObjectOutputStream out =
        new ObjectOutputStream(stream) {

          {
            enableReplaceObject(true);
          }

          @Override
          protected Object replaceObject(Object part) {
            if (part instanceof double[] vector && vector.length >= Attachment.SHORTEST) {
              Attachment attachment = new Attachment(vector);
              attached.add(attachment);
              return attachment.label();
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
    long size =
        Integer.BYTES + stream.size() + attached.stream().mapToLong(Attachment::bytes).sum();
    ByteBuffer bytes = ByteBuffer.allocate(Math.toIntExact(size)).order(ByteOrder.LITTLE_ENDIAN);
    bytes.putInt(stream.size()).put(stream.toByteArray());
    attached.forEach(attachment -> attachment.write(bytes));
    return bytes.array();
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public static <T> T read(byte[] bytes) {
    ByteBuffer all = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    int length = all.getInt();
    all.position(Integer.BYTES + length);
    try (ObjectInputStream in =
        new Input(new ByteArrayInputStream(bytes, Integer.BYTES, length)) {
          {
            enableResolveObject(true);
          }

          @Override
          protected Object resolveObject(Object part) {
            return part instanceof Attachment.Label label ? label.read(all) : part;
          }
        }) {
      return (T) in.readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }
}
