package io.dhash.bench.records;

/** {@link Order} as a value interface, whose classes Chronicle Map compiles at run time. */
public interface OrderValue {
  long getPrice();

  void setPrice(long price);

  long getQuantity();

  void setQuantity(long quantity);

  long getTime();

  void setTime(long time);

  long getAccount();

  void setAccount(long account);

  double getFee();

  void setFee(double fee);

  long getChecksum();

  void setChecksum(long checksum);
}
