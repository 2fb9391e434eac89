package io.proxark.internal.round;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * What one block keeps between rounds.
 *
 * <p>Registers are the state of the iteration. An array in a register is never changed, so a copy
 * of the table is a snapshot, and engines restore it after a fault. Scratch values, such as
 * factorizations, only save time and may vanish.
 */
public final class Memory {
  private record Scratch(Object key, Object value) {}

  private final int block;
  private final Map<Long, double[]> registers;
  private final Map<String, Scratch> scratch;

  public Memory(int block) {
    this(block, new HashMap<>(), new ConcurrentHashMap<>());
  }

  private Memory(int block, Map<Long, double[]> registers, Map<String, Scratch> scratch) {
    this.block = block;
    this.registers = registers;
    this.scratch = scratch;
  }

  /** The number of the block, from 0. */
  public int block() {
    return block;
  }

  /** A memory with a copy of the given registers and this one's scratch values. */
  public Memory with(Map<Long, double[]> contents) {
    return new Memory(block, new HashMap<>(contents), scratch);
  }

  /** The table of registers itself. */
  public Map<Long, double[]> registers() {
    return registers;
  }

  public double[] get(long register) {
    return requireNonNull(registers.get(register), "a register was read after its release");
  }

  public void put(long register, double[] values) {
    registers.put(register, values);
  }

  /** The value in the slot if it was made for an equal key; else a new one, which replaces it. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public <T> T cached(String slot, Object key, Supplier<T> maker) {
    Scratch entry = scratch.get(slot);
    if (entry == null || !entry.key().equals(key)) {
      scratch.remove(slot);
      entry = new Scratch(key, maker.get());
      scratch.put(slot, entry);
    }
    return (T) entry.value();
  }

  /** The same for a value of some size, which is given up if memory runs short. */
  public <T> T spare(String slot, Object key, Supplier<T> maker) {
    Spare<T> holder = cached(slot, key, Spare::new);
    T value = holder.get();
    if (value == null) {
      value = maker.get();
      holder.set(value);
    }
    return value;
  }
}
