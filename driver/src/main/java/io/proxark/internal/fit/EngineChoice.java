package io.proxark.internal.fit;

import io.proxark.internal.check.Names;

/** Where the user wants the blocks to run. */
public enum EngineChoice {
  AUTO,
  LOCAL,
  SPARK;

  public static EngineChoice named(String name) {
    return Names.choose("engine", name, values());
  }
}
