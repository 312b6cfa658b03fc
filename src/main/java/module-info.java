import org.jspecify.annotations.NullMarked;

/**
 * A lock-free hash table in native memory. Start at {@link io.dhash.LongMap}, {@link
 * io.dhash.RecordMap} or {@link io.dhash.BytesMap}, and run the JVM with {@code
 * --enable-native-access=io.dhash}. Of the JDK it needs only {@code java.base}.
 */
@NullMarked
module io.dhash {
  requires transitive org.agrona;
  requires static org.jspecify;
  requires static jdk.jfr;
  requires static jdk.management;

  exports io.dhash;
}
