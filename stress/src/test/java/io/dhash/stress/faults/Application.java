package io.dhash.stress.faults;

import io.dhash.LongHash;
import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Specimen;
import io.dhash.stress.subject.Subject;
import java.util.function.Consumer;

/** A small user of a map, for the tests that deploy one. It needs no test library. */
public final class Application implements Consumer<String> {
  /** Takes the name of a subject, and prints the library's module and the size of the map. */
  public static void main(String[] arguments) {
    new Application().accept(arguments[0]);
  }

  @Override
  public void accept(String subject) {
    try (Specimen map = Subject.valueOf(subject).open(Setup.DEFAULT);
        Specimen.Handle handle = map.handle()) {
      for (long key = 0; key < 50_000; key++) {
        handle.put(key, key);
        map.delete(key - 40_000);
      }
      map.rebuild(0, LongHash.SIPHASH, 2);
      System.out.print(LongHash.class.getModule().getName() + " " + map.stats().size());
    }
  }
}
