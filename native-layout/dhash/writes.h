/* Part of dhash.h: writes, each of which is an upcall into the owner's JVM. */

typedef int (*dhashi_upcall)(uint64_t anchor, uint64_t a, uint64_t b, uint64_t c, uint64_t d);

static inline int dhashi_write(dhash_reader *reader, int upcall, uint64_t a, uint64_t b, uint64_t c,
                               uint64_t d) {
  if (reader == NULL || reader->map == NULL) {
    return DHASH_E_ARGUMENT;
  }
  const unsigned char *anchor = reader->map->anchor;
  if (anchor == NULL) {
    return DHASH_E_READ_ONLY;
  }
  if (dhashi_is_forked(reader->map)) {
    return DHASH_E_FORKED; /* The JVM's threads are not in this process. */
  }
  /* A write to a full map waits for readers to move on, so it must not find this one online. */
  dhash_idle(reader);
  const uint64_t *stubs = (const uint64_t *)(uintptr_t)dhashi_load(anchor + DHASH_ANCHOR_UPCALLS);
  return ((dhashi_upcall)(uintptr_t)stubs[upcall])((uintptr_t)anchor, a, b, c, d);
}

static inline int dhash_put(dhash_reader *reader, int64_t key, int64_t value) {
  return dhashi_write(reader, DHASH_UPCALL_PUT, (uint64_t)key, (uint64_t)value, 0, 0);
}

static inline int dhash_put_if_absent(dhash_reader *reader, int64_t key, int64_t value) {
  return dhashi_write(reader, DHASH_UPCALL_PUT_IF_ABSENT, (uint64_t)key, (uint64_t)value, 0, 0);
}

static inline int dhash_replace(dhash_reader *reader, int64_t key, int64_t expected,
                                int64_t value) {
  return dhashi_write(reader, DHASH_UPCALL_REPLACE, (uint64_t)key, (uint64_t)value,
                      (uint64_t)expected, 0);
}

static inline int dhash_remove(dhash_reader *reader, int64_t key) {
  return dhashi_write(reader, DHASH_UPCALL_REMOVE, (uint64_t)key, 0, 0, 0);
}

static inline int dhash_put_bytes(dhash_reader *reader, const void *key, size_t key_length,
                                  const void *value, size_t length) {
  return dhashi_write(reader, DHASH_UPCALL_PUT_BYTES, (uintptr_t)key, key_length, (uintptr_t)value,
                      length);
}

static inline int dhash_remove_bytes(dhash_reader *reader, const void *key, size_t key_length) {
  return dhashi_write(reader, DHASH_UPCALL_REMOVE_BYTES, (uintptr_t)key, key_length, 0, 0);
}
