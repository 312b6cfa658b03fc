/* Part of dhash.h: what a reader remembers, and every access to the map's memory. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if !defined(__linux__) || !defined(__GNUC__) || !defined(__LP64__) || \
    __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "dhash.h needs GCC or Clang, on little-endian 64-bit Linux"
#endif

#define DHASHI_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define DHASHI_OUT_OF_LINE static __attribute__((noinline, unused))

struct dhashi_map {
  unsigned char *region; /* Null unless attached. */
  uint64_t bytes;        /* The size, at least a header. No offset beyond it is followed. */
  unsigned char *roster;
  unsigned char *anchor; /* Null for a file. */
  int descriptor;        /* -1 unless it is a file. */
  int readers;
  uint64_t ticket;
  uint64_t kind;
  uint64_t missing;
  uint64_t secret_words;
  uint64_t secret[DHASH_SECRET_MULTIPLY_SHIFT];
  uint64_t record_bytes; /* This and the next are 0 unless it is a map of records. */
  uint64_t backup_bytes;
};

struct dhashi_reader {
  /* dhash_get takes the fast path while *epoch_word, the map's epoch, equals fast_path_epoch. */
  const unsigned char *epoch_word;
  uint64_t fast_path_epoch;

  /* What the fast path reads: a table with the default hash, checked when it was stored here. */
  const unsigned char *heads;
  uint64_t seed;
  uint64_t shift;
  const unsigned char *region;
  uint64_t node_places; /* At how many words of the region a node can start. */
  const unsigned char *next_word;
  uint64_t missing;

  uint64_t epoch; /* What the seat announces: 0 while idle. */
  unsigned char *seat;
  struct dhashi_map *map; /* Null unless registered. */
};

/* A sequentially consistent load, like the owner's volatile loads. On x86-64 it is a plain move. */
static inline uint64_t dhashi_load(const unsigned char *word) {
  return __atomic_load_n((const uint64_t *)(const void *)word, __ATOMIC_SEQ_CST);
}

/* For a word that was written before it was published, and has not changed since. */
static inline uint64_t dhashi_load_fixed(const unsigned char *word) {
  return __atomic_load_n((const uint64_t *)(const void *)word, __ATOMIC_RELAXED);
}

/* For a word that may be changing. The caller checks afterwards whether it can use the result. */
static inline uint64_t dhashi_load_relaxed(const unsigned char *word) {
  return __atomic_load_n((const uint64_t *)(const void *)word, __ATOMIC_RELAXED);
}

static inline void dhashi_store_release(unsigned char *word, uint64_t value) {
  __atomic_store_n((uint64_t *)(void *)word, value, __ATOMIC_RELEASE);
}

static inline bool dhashi_cas(unsigned char *word, uint64_t expected, uint64_t value) {
  return __atomic_compare_exchange_n((uint64_t *)(void *)word, &expected, value, false,
                                     __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
}

/* Adds to a word atomically, and returns the sum. */
static inline uint64_t dhashi_add(unsigned char *word, uint64_t delta) {
  return __atomic_add_fetch((uint64_t *)(void *)word, delta, __ATOMIC_SEQ_CST);
}

/*
 * Every offset becomes a pointer here. Returns null if it is misaligned, or if any of the bytes is
 * outside the region.
 */
static inline unsigned char *dhashi_at(const struct dhashi_map *map, uint64_t offset,
                                       uint64_t length) {
  bool inside = offset <= map->bytes && length <= map->bytes - offset;
  return inside && offset % 8 == 0 ? map->region + offset : NULL;
}
