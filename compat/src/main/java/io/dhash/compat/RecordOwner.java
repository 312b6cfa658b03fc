package io.dhash.compat;

import io.dhash.RecordMap;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Shows a map of records to a release that has none. It runs on today's library alone. */
final class RecordOwner {
  record Order(long price, long quantity) {}

  private RecordOwner() {}

  /**
   * Takes a role, a folder for the live map and its snapshot, and the library or the command of a
   * reader that must succeed.
   */
  static void main(String[] arguments) throws IOException, InterruptedException {
    List<String> reader = List.of(arguments).subList(2, arguments.length);
    Path file = Path.of(arguments[1], "records");
    try (RecordMap map =
        RecordMap.builder(Order.class).maxBytes(1 << 20).sharedFile(file).build()) {
      map.asMap(Order.class).put(1L, new Order(10_050, 300));
      map.save(Path.of(arguments[1], "records.snapshot"));
      int status =
          switch (arguments[0]) {
            case "own-by-file" -> Peer.run(reader);
            case "own-by-address" -> Peer.call(Path.of(reader.getFirst()), map.nativeAddress());
            default -> throw new IllegalArgumentException("there is no role " + arguments[0]);
          };
      Peer.require(status == 0, "the reader failed");
    }
  }
}
