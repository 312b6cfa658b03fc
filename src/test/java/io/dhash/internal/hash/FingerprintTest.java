package io.dhash.internal.hash;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class FingerprintTest {
  private final SplittableRandom random = new SplittableRandom(1);
  private final long[] secret = random.longs(MultiplyShift.SECRET_WORDS).toArray();
  private final Fingerprint universal = new MultiplyShift(secret);

  @Test
  void shortKeysMatchTheDefinitionWhateverFollowsThem() {
    for (int length = 0; length <= MultiplyShift.MAX_BYTES; length++) {
      for (int spare = 0; spare < 20; spare++) {
        byte[] bytes = new byte[length + spare];
        random.nextBytes(bytes);
        assertThat(universal.of(bytes, length)).isEqualTo(defined(Arrays.copyOf(bytes, length)));
      }
    }
  }

  private long defined(byte[] key) {
    long sum = secret[2] + key.length;
    byte[] padded = Arrays.copyOf(key, MultiplyShift.MAX_BYTES);
    for (int i = 0; i < padded.length / Long.BYTES; i++) {
      BigInteger high = BigInteger.valueOf(secret[4 + 2 * i]).shiftLeft(Long.SIZE);
      BigInteger factor = high.add(BigInteger.valueOf(secret[3 + 2 * i]));
      BigInteger word = BigInteger.valueOf(Words.at(padded, i * Long.BYTES));
      sum += factor.multiply(word).shiftRight(Long.SIZE).longValue();
    }
    return sum;
  }

  @Test
  void longerKeysGetSipHash() {
    byte[] key = new byte[MultiplyShift.MAX_BYTES + 1];
    random.nextBytes(key);
    assertThat(universal.of(key, key.length))
        .isEqualTo(new SipHash13(secret[0], secret[1]).of(key, key.length));
  }

  /** Zeros, top bits and swapped words are what typically make multiplicative hashes collide. */
  @Test
  void keysWithAtMostTwoBitsSetAllDiffer() {
    LongStream.Builder fingerprints = LongStream.builder();
    for (int length = 0; length <= 33; length++) {
      fingerprints.add(universal.of(new byte[length], length));
      for (int high = 0; high < length * Byte.SIZE; high++) {
        for (int low = 0; low <= high; low++) {
          byte[] key = new byte[length];
          key[high / Byte.SIZE] |= (byte) (1 << (high % Byte.SIZE));
          key[low / Byte.SIZE] |= (byte) (1 << (low % Byte.SIZE));
          fingerprints.add(universal.of(key, length));
        }
      }
    }
    long[] all = fingerprints.build().toArray();
    assertThat(Arrays.stream(all).distinct().count()).isEqualTo(all.length);
  }

  @Test
  void eachFunctionHasASecretOfItsOwnFromWhichItCanBeRestored() {
    byte[] key = {1, 2, 3};
    for (Supplier<Fingerprint> kind :
        List.<Supplier<Fingerprint>>of(Fingerprint::universal, Fingerprint::cryptographic)) {
      Fingerprint function = kind.get();
      assertThat(function.of(key, 3))
          .isNotEqualTo(kind.get().of(key, 3))
          .isEqualTo(Fingerprint.withSecret(function.secretWords()).of(key, 3));
    }
  }
}
