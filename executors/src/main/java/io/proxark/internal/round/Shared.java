package io.proxark.internal.round;

import java.io.Serializable;

/** A large constant that reaches each executor once, not with every round. */
public interface Shared<T> extends Serializable {
  T value();
}
