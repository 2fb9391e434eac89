package io.proxark.internal.engine;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;

/** Counts what a solve costs in communication and time. */
public final class Meter {
  /** All the rounds of one name. */
  public record Cost(long rounds, double seconds, long bytes) implements Serializable {
    Cost plus(Cost other) {
      return new Cost(rounds + other.rounds, seconds + other.seconds, bytes + other.bytes);
    }
  }

  private final Map<String, Cost> costs = new LinkedHashMap<>();

  private long recoveries;

  /** A round that began at {@code start}, by {@link System#nanoTime}, and ends now. */
  public void countRound(String name, long start, long bytesMoved) {

    costs.merge(name, new Cost(1, (System.nanoTime() - start) / 1e9, bytesMoved), Cost::plus);
  }

  /** By name, in the order in which each first ran. */
  public Map<String, Cost> costs() {
    return new LinkedHashMap<>(costs);
  }

  public void countRecovery() {
    recoveries++;
  }

  public long rounds() {
    return costs.values().stream().mapToLong(Cost::rounds).sum();
  }

  /** Bytes from and to the driver: each round's message once, and the answers that reach it. */
  public long bytes() {
    return costs.values().stream().mapToLong(Cost::bytes).sum();
  }

  /** How often lost registers were rebuilt. */
  public long recoveries() {
    return recoveries;
  }
}
