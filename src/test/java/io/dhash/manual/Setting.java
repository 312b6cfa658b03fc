package io.dhash.manual;

import io.dhash.BytesMap;
import io.dhash.LongMap;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ThreadFactory;

/** What the manual's examples take for granted. Each example runs in a subclass of this. */
public abstract class Setting implements AutoCloseable {
  protected final LongMap longs = LongMap.builder().missingValue(-1).build();
  protected final BytesMap bytes = BytesMap.builder().build();
  protected final LongMap orders = longs;
  protected final byte[] key = {1};
  protected final byte[] symbol = {'X'};
  protected final byte[] message = new byte[16];
  protected final byte[] quote = message;
  protected final byte[] buffer = new byte[64];
  protected final ThreadFactory pinnedThreads = Thread.ofPlatform().daemon().factory();
  protected final Feed feed = new Feed();
  protected boolean running = true;

  /** The examples' source of ids. It has two, and waiting for more ends the example's loop. */
  public final class Feed {
    private final Queue<Long> ids = new ArrayDeque<>(List.of(1L, 2L));

    public long poll() {
      return ids.isEmpty() ? 0 : ids.remove();
    }

    public void await() {
      running = false;
    }
  }

  protected static void send(long price) {
    System.out.println(price);
  }

  @Override
  public void close() {
    longs.close();
    bytes.close();
  }
}
