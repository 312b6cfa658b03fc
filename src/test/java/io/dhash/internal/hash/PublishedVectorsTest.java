package io.dhash.internal.hash;

import static java.lang.Integer.rotateLeft;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import io.dhash.LongHash;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PublishedVectorsTest {
  private static final String FOUR_SCORE = "Four score and seven years ago";

  /** The rotations of lookup3's {@code mix}. */
  private static final int[] MIX = {4, 6, 8, 16, 19, 4};

  @Test
  void sipHashMatchesTheVectorForEightBytes() {
    long bytesZeroToSeven = 0x0706050403020100L;
    assertThat(LongHash.SIPHASH.hash(bytesZeroToSeven, bytesZeroToSeven))
        .isEqualTo(0x93F5F5799A932462L);
  }

  @Test
  void sipHashAgreesWithGuavas() {
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 1000; i++) {
      long key = random.nextLong();
      long seed = random.nextLong();
      assertThat(LongHash.SIPHASH.hash(key, seed))
          .isEqualTo(Hashing.sipHash24(seed, seed ^ 0x0808080808080808L).hashLong(key).asLong());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "'', 0, 0, deadbeef deadbeef",
    FOUR_SCORE + ", 0, 0, 17770551 ce7226e6",
    FOUR_SCORE + ", 0, 1, e3607cae bd371de4",
    FOUR_SCORE + ", 1, 0, cd628161 6cbea4b3"
  })
  void theReferenceMatchesTheVectorsOfLookup3(String text, int c, int b, String expected) {
    long hash = hashLittle2(text.getBytes(StandardCharsets.US_ASCII), c, b);
    assertThat("%08x %08x".formatted((int) hash, (int) (hash >>> 32))).isEqualTo(expected);
  }

  @Test
  void jenkinsAgreesWithTheReference() {
    SplittableRandom random = new SplittableRandom(2);
    for (int i = 0; i < 1000; i++) {
      long key = random.nextLong();
      long seed = random.nextLong();
      byte[] bytes = ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN).putLong(key).array();
      assertThat(LongHash.JENKINS.hash(key, seed))
          .isEqualTo(hashLittle2(bytes, (int) seed, (int) (seed >>> 32)));
    }
  }

  /**
   * lookup3 for any length, since no vector is published for eight bytes. Returns b in the high
   * half and c in the low.
   */
  private static long hashLittle2(byte[] message, int primary, int secondary) {
    int start = 0xDEADBEEF + message.length + primary;
    int[] abc = {start, start, start + secondary};
    if (message.length == 0) {
      return (long) abc[1] << 32 | Integer.toUnsignedLong(abc[2]);
    }
    for (int i = 0; i < message.length; i++) {
      if (i > 0 && i % 12 == 0) {
        mix(abc);
      }
      abc[i % 12 / 4] += Byte.toUnsignedInt(message[i]) << (i % 4 * 8);
    }
    return Jenkins.finish(abc[0], abc[1], abc[2]);
  }

  private static void mix(int[] abc) {
    for (int step = 0; step < MIX.length; step++) {
      int before = (step + 2) % 3;
      abc[step % 3] = (abc[step % 3] - abc[before]) ^ rotateLeft(abc[before], MIX[step]);
      abc[before] += abc[(step + 1) % 3];
    }
  }
}
