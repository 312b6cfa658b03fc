/* The C side of NativeLookups.java in the benchmarks, with the keys of Keys.java and Blobs.java. */
#include <stdio.h>
#include <stdlib.h>

#include "dhash.h"

#define VALUE_BYTES 100

static dhash_map map;
static dhash_reader reader;

static inline uint64_t mixed(uint64_t index) {
  uint64_t key = (index + 1) * UINT64_C(0xD6E8FEB86659FD93);
  key = (key ^ key >> 32) * UINT64_C(0xBF58476D1CE4E5B9);
  return key ^ key >> 32;
}

static inline uint64_t next_index(uint64_t *random, uint64_t entries) {
  *random = *random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
  return (*random >> 32) * entries >> 32;
}

static inline void check(bool right) {
  if (!right) {
    fputs("the C reader gave a wrong answer\n", stderr);
    _Exit(1);
  }
}

int64_t attach(uint64_t address, const char *path) {
  int result = path == NULL ? dhash_attach(&map, address) : dhash_attach_file(&map, path);
  return result == DHASH_OK ? dhash_register(&map, &reader) : result;
}

uint64_t look_up_longs(uint64_t entries, int64_t count, uint64_t random) {
  while (count-- > 0) {
    uint64_t index = next_index(&random, entries);
    int64_t value;
    check(dhash_get(&reader, (int64_t)mixed(index), &value) == DHASH_OK &&
          (uint64_t)value == (index << 8) + 1024);
  }
  return random;
}

uint64_t look_up_bytes(uint64_t entries, int64_t count, uint64_t random) {
  while (count-- > 0) {
    uint64_t index = next_index(&random, entries);
    uint64_t key[2] = {mixed(index), mixed(index) * mixed(index)}, first, last;
    unsigned char value[VALUE_BYTES];
    size_t length;
    check(dhash_get_bytes(&reader, key, sizeof key, value, sizeof value, &length) == DHASH_OK &&
          length == VALUE_BYTES);
    memcpy(&first, value, 8);
    memcpy(&last, value + VALUE_BYTES - 8, 8);
    check(first + last == index);
  }
  return random;
}
