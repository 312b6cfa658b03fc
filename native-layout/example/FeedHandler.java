import io.dhash.BytesMap;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Random;

/** Publishes the latest quote of each symbol in a shared file, for prices.c to read. */
final class FeedHandler {
  private static final List<String> SYMBOLS = List.of("ACME", "GLOBEX", "INITECH");

  /** Takes the file's name, and the seconds to run for. */
  public static void main(String[] args) throws InterruptedException {
    Random exchange = new Random();
    // The layout of struct quote in prices.c.
    ByteBuffer quote = ByteBuffer.allocate(3 * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);

    try (BytesMap quotes =
        BytesMap.builder().maxBytes(64 << 20).sharedFile(Path.of(args[0])).build()) {
      Instant end = Instant.now().plusSeconds(Long.parseLong(args[1]));
      for (long sequence = 1; Instant.now().isBefore(end); sequence++) {
        String symbol = SYMBOLS.get(exchange.nextInt(SYMBOLS.size()));
        long bidCents = 10_000 + exchange.nextInt(100);
        quote.clear().putLong(sequence).putLong(bidCents).putLong(bidCents + 2);
        quotes.put(symbol.getBytes(StandardCharsets.US_ASCII), quote.array());
        Thread.sleep(Duration.ofMillis(1));
      }
    }
  }
}
