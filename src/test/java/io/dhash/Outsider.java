package io.dhash;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.function.LongSupplier;

/**
 * The kinds of external reader. All report errors with the same exception, so that tests can treat
 * them alike.
 */
enum Outsider {
  JAVA,
  C_BY_FILE,
  C_BY_ADDRESS;

  /** One thread's reader. Null means absent. */
  interface Reader extends AutoCloseable {
    Long get(long key);

    byte[] get(byte[] key);

    boolean get(long key, MemorySegment record);

    boolean isOwnerAlive();

    @Override
    void close();
  }

  /** A map that is attached by its address needs no file. */
  <B extends MapBuilder<B>> B prepare(B builder, Path file) {
    return (this == C_BY_ADDRESS ? builder : builder.sharedFile(file)).maxBytes(256L << 20);
  }

  Reader attach(LongMap map, Path file) {
    return attach(map::nativeAddress, file, LongMapReader::attach);
  }

  Reader attach(BytesMap map, Path file) {
    return attach(map::nativeAddress, file, BytesMapReader::attach);
  }

  Reader attach(RecordMap map, Path file) {
    return attach(map::nativeAddress, file, path -> RecordMapReader.attach(path, map.layout()));
  }

  Reader attachLongs(Path file) {
    return attach(null, file, LongMapReader::attach);
  }

  Reader attachBytes(Path file) {
    return attach(null, file, BytesMapReader::attach);
  }

  /** The file has the {@link Pinned} layout. */
  Reader attachRecords(Path file) {
    return attach(null, file, path -> RecordMapReader.attach(path, Pinned.RECORD));
  }

  private interface JavaAttach {
    MapReader to(Path file) throws IOException;
  }

  private Reader attach(LongSupplier address, Path file, JavaAttach attach) {
    try {
      return switch (this) {
        case JAVA -> new JavaReader(attach.to(file));
        case C_BY_FILE -> CLibrary.attach(file);
        case C_BY_ADDRESS -> CLibrary.attach(address.getAsLong());
      };
    } catch (IOException refusal) {
      throw new IllegalStateException(refusal.getMessage(), refusal);
    }
  }

  private record JavaReader(MapReader reader) implements Reader {
    @Override
    public Long get(long key) {
      LongMapReader longs = (LongMapReader) reader;
      long value = longs.get(key);
      return value == longs.missingValue() ? null : value;
    }

    @Override
    public byte[] get(byte[] key) {
      return ((BytesMapReader) reader).get(key);
    }

    @Override
    public boolean get(long key, MemorySegment record) {
      return ((RecordMapReader) reader).get(key, record);
    }

    @Override
    public boolean isOwnerAlive() {
      return reader.isOwnerAlive();
    }

    @Override
    public void close() {
      reader.close();
    }
  }
}
