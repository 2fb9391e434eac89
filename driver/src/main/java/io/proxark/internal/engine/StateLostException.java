package io.proxark.internal.engine;

/** The registers of a block and every copy of their last snapshot are gone. */
public final class StateLostException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public StateLostException() {
    super("the state of some blocks was lost with their executors, and so were its replicas");
  }
}
