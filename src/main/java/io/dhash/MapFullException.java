package io.dhash;

/**
 * The map's budget, or the machine's memory, is used up. The call changed nothing, and the map
 * still reads and removes.
 */
public final class MapFullException extends RuntimeException {
  private static final long serialVersionUID = 1;

  MapFullException(String message) {
    super(message);
  }
}
