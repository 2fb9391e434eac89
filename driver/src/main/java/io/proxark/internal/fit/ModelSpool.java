package io.proxark.internal.fit;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.round.Spare;
import io.proxark.spi.InvalidInputException;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.function.Supplier;

/**
 * Keeps the models of a path in a temporary file, so that the driver holds only those in use. The
 * file has no name once it is open, and goes when its last model does.
 */
public final class ModelSpool {
  private final RandomAccessFile file;

  ModelSpool() {
    try {
      File name = Files.createTempFile("proxark-path", ".bin").toFile();
      file = new RandomAccessFile(name, "rw");
      if (!name.delete()) {
        name.deleteOnExit();
      }
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  private static InvalidInputException unusable(IOException cause) {
    return Checks.invalid(
        "a path's models cannot be kept in {}: {}. Make room there, or set java.io.tmpdir",
        System.getProperty("java.io.tmpdir"),
        cause.getMessage());
  }

  /** A model that is at hand. */
  public record Held(LinearModel get) implements Supplier<LinearModel>, Serializable {}

  /** A model on the spool. It travels as one that is at hand. */
  @SuppressWarnings("serial")
  private final class Kept implements Supplier<LinearModel>, Serializable {
    private final LinearModel rest;
    private final long position;
    private final int bytes;
    private final Spare<LinearModel> copy = new Spare<>();

    Kept(LinearModel model, long position, int bytes) {
      this.rest = model.with(new double[0][]);
      this.position = position;
      this.bytes = bytes;
    }

    @Override
    public LinearModel get() {
      LinearModel model = copy.get();
      if (model == null) {
        double[][] coefficients = new double[rest.outputs()][rest.features().count()];
        for (ByteBuffer in = read(position, bytes); in.hasRemaining(); ) {
          coefficients[in.getShort()][in.getInt()] = in.getDouble();
        }
        model = rest.with(coefficients);
        copy.set(model);
      }
      return model;
    }

    private Object writeReplace() {
      return new Held(get());
    }
  }

  synchronized Supplier<LinearModel> keep(LinearModel model) {
    ByteBuffer out =
        ByteBuffer.allocate(
            Math.toIntExact(model.nonzeros() * (Short.BYTES + Integer.BYTES + Double.BYTES)));
    for (short c = 0; c < model.outputs(); c++) {
      for (int f : Vectors.support(model.coefficients()[c])) {
        out.putShort(c).putInt(f).putDouble(model.coefficients()[c][f]);
      }
    }
    try {
      long position = file.length();
      file.seek(position);
      file.write(out.array());
      return new Kept(model, position, out.capacity());
    } catch (IOException e) {
      throw unusable(e);
    }
  }

  private synchronized ByteBuffer read(long position, int bytes) {
    try {
      byte[] content = new byte[bytes];
      file.seek(position);
      file.readFully(content);
      return ByteBuffer.wrap(content);
    } catch (IOException e) {
      throw unusable(e);
    }
  }
}
