package io.proxark.internal.round;

import java.io.Serializable;
import java.util.Map;

/** Where blocks keep their part of a checkpoint. Each is used on its own executor. */
public interface BlockFiles extends Serializable {
  void write(int block, Map<String, double[]> vectors);

  /** Throws {@link io.proxark.spi.InvalidInputException} if the file is missing or damaged. */
  Map<String, double[]> read(int block);
}
