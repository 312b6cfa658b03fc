package io.dhash.bench.records;

/**
 * The struct of 48 bytes that every map holds in its own way. Price and quantity always add up to
 * the checksum, which is the last field, so a lookup must read both ends of one whole state.
 */
record Order(long price, long quantity, long time, long account, double fee, long checksum) {
  static final int BYTES = 48;

  // Where the fields lie, for the maps that hold bytes.
  static final int PRICE = 0;
  static final int QUANTITY = 8;
  static final int CHECKSUM = 40;

  /** The quantity of a new order. It stays positive under every amendment of the workloads. */
  static final long LOT = 1000;

  /** A new order. The other fields only take room, so a map that reuses a buffer leaves them 0. */
  static Order at(long price) {
    return new Order(price, LOT, 0, 0, 0, price + LOT);
  }

  /** Returns the price, or throws if the fields are not those of one state. */
  static long checkedPrice(long price, long quantity, long checksum) {
    if (price + quantity != checksum) {
      throw new IllegalStateException("the map answered with a torn order");
    }
    return price;
  }

  /** Sets the price, and changes the quantity by as much the other way. */
  Order amended(long newPrice) {
    return new Order(newPrice, quantity + price - newPrice, time, account, fee, checksum);
  }
}
