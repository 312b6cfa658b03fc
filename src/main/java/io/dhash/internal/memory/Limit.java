package io.dhash.internal.memory;

/** What can keep a process from more memory, whatever the budgets of its maps allow. */
enum Limit {
  ADDRESS_QUOTA("its limit on address space (ulimit -v)"),
  ADDRESS_SPACE("the end of its address space, of which a lower maxBytes takes less"),
  DATA_QUOTA("its limit on data (ulimit -d)"),
  COMMIT("the system's commit limit (vm.overcommit_memory is 2)"),
  MAPPINGS("its limit on memory mappings (vm.max_map_count)"),
  /** The system refused a request that all the limits above allowed. */
  UNKNOWN("a limit at which the system refuses it memory");

  private final String name;

  Limit(String name) {
    this.name = name;
  }

  /** A clause for an error or the log. */
  String describe() {
    return "the process is too near " + name;
  }
}
