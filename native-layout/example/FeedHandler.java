import io.dhash.RecordMap;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Publishes the latest quote of each symbol in a shared file, for prices.c to read. */
final class FeedHandler {
  private static final List<String> SYMBOLS = List.of("ACME", "GLOBEX", "INITECH");

  /** The map holds this as a struct, which is struct quote in prices.c. */
  record Quote(long sequence, long bidCents, long askCents) {}

  /** Takes the file's name, and the seconds to run for. */
  public static void main(String[] args) throws InterruptedException {
    Random exchange = new Random();
    try (RecordMap map =
        RecordMap.builder(Quote.class).maxBytes(64 << 20).sharedFile(Path.of(args[0])).build()) {
      Map<Long, Quote> quotes = map.asMap(Quote.class);
      Instant end = Instant.now().plusSeconds(Long.parseLong(args[1]));
      for (long sequence = 1; Instant.now().isBefore(end); sequence++) {
        String symbol = SYMBOLS.get(exchange.nextInt(SYMBOLS.size()));
        long bidCents = 10_000 + exchange.nextInt(100);
        quotes.put(keyOf(symbol), new Quote(sequence, bidCents, bidCents + 2));
        Thread.sleep(Duration.ofMillis(1));
      }
    }
  }

  /** Packs a symbol of at most eight letters into a key, as key_of in prices.c does. */
  private static long keyOf(String symbol) {
    long key = 0;
    for (byte letter : symbol.getBytes(StandardCharsets.US_ASCII)) {
      key = key << Byte.SIZE | letter;
    }
    return key;
  }
}
