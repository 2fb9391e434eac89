package io.proxark.spi;

/** Bad data, options or files. The message names the cause and, where there is one, the remedy. */
public final class InvalidInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /**
   * Creates the error.
   *
   * @param message the cause and the remedy, fit to show to a user
   */
  public InvalidInputException(String message) {
    super(message);
  }
}
