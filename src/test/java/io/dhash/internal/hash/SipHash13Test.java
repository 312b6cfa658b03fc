package io.dhash.internal.hash;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SipHash13Test {
  /** From the tests of Rust's siphasher crate: key and message count up from 0. */
  @ParameterizedTest
  @CsvSource({
    "0, dcc40f055801acab",
    "1, 93ca577df39bf4c9",
    "2, 4dd4c74d029bcb82",
    "3, fbf7dde7b80af88b",
    "4, 2883d388605775cf",
    "5, 673b53492fd5f9de",
    "6, a7229fc5502b0dc5",
    "7, 4011b19b987d92d3",
    "8, 8e9a298d11959036",
    "9, e43d066cb38ea425",
    "15, 5699512a6dd820d3",
    "16, 668b907d1add4fcc",
    "17, 0cd8db639068f29c",
    "63, a8b3bbb76290199d"
  })
  void matchesThePublishedVectors(int length, String bytes) {
    byte[] message = new byte[length];
    for (int i = 0; i < message.length; i++) {
      message[i] = (byte) i;
    }
    long hash = new SipHash13(0x0706050403020100L, 0x0F0E0D0C0B0A0908L).of(message, length);
    assertThat("%016x".formatted(Long.reverseBytes(hash))).isEqualTo(bytes);
  }
}
