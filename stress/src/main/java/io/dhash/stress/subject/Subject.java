package io.dhash.stress.subject;

import io.dhash.Engine;

/** Every map and engine. One line here puts another through all the suites. */
public enum Subject {
  LONG_DHASH(Engine.DHASH),
  LONG_FLAT(Engine.FLAT),
  LONG_DHASH_LAZY(Engine.DHASH_LAZY),
  LONG_RELATIVISTIC(Engine.RELATIVISTIC),
  BYTES_DHASH(Engine.DHASH),
  RECORD_DHASH(Engine.DHASH);

  private final Engine engine;

  Subject(Engine engine) {
    this.engine = engine;
  }

  public Specimen open(Setup setup) {
    return switch (this) {
      case BYTES_DHASH -> BytesSpecimen.open(setup);
      case RECORD_DHASH -> RecordSpecimen.open(setup);
      default -> LongSpecimen.open(this, setup);
    };
  }

  /** Whether its inserts and removals take locks, so that only its lookups wait for nobody. */
  public boolean takesLocks() {
    return engine == Engine.DHASH_LAZY || engine == Engine.RELATIVISTIC;
  }

  /** If not, its specimens resize under their first hash, whichever they are asked for. */
  public boolean changesItsHash() {
    return engine != Engine.RELATIVISTIC;
  }

  /** Whether a lookup first tries to do without a thread record. */
  public boolean looksUpOptimistically() {
    return this != BYTES_DHASH;
  }

  Engine engine() {
    return engine;
  }
}
