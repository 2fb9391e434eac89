package io.proxark.internal.engine;

/** Counts what a solve costs in communication. */
public final class Meter {
  private long rounds;
  private long bytes;
  private long recoveries;

  public void countRound(long bytesMoved) {
    rounds++;
    bytes += bytesMoved;
  }

  public void countRecovery() {
    recoveries++;
  }

  public long rounds() {
    return rounds;
  }

  /** Bytes from and to the driver: each round's message once, and the answers that reach it. */
  public long bytes() {
    return bytes;
  }

  /** How often lost registers were rebuilt. */
  public long recoveries() {
    return recoveries;
  }
}
