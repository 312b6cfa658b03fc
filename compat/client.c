/*
 * Calls every function of dhash.h on the two maps of Peer.java, which has the same keys. It is
 * built with a released header too, so it may use only what the oldest release has.
 *
 * As a program it takes the two files. As a library it is given the two addresses, and writes too.
 */
#include <stdio.h>

#include "dhash.h"

#define KEYS 20000
#define ABSENT_KEYS 500
#define LONG_VALUE 40000
#define MISSING (-7)

#define REQUIRE(condition)                                 \
  do {                                                     \
    if (!(condition)) {                                    \
      fprintf(stderr, "client.c: not %s\n", #condition);   \
      return 1;                                            \
    }                                                      \
  } while (0)

static dhash_map longs_map, bytes_map;
static dhash_reader longs, bytes;
static unsigned char copy[LONG_VALUE];

static int check_key(int index) {
  int expected = index < KEYS ? DHASH_OK : DHASH_ABSENT;
  char key[96];
  size_t key_length = (size_t)snprintf(key, sizeof key, "%*d", 1 + index % 80, index), length = 0;
  int64_t value = 0, long_key = (int64_t)((uint64_t)index * UINT64_C(0x9E3779B97F4A7C15));
  REQUIRE(dhash_get(&longs, long_key, &value) == expected);
  REQUIRE(dhash_get_bytes(&bytes, key, key_length, copy, sizeof copy, &length) == expected);
  if (expected == DHASH_OK) {
    REQUIRE(value == index);
    REQUIRE(length == (size_t)(index % 1000 == 1 ? LONG_VALUE : index % 200));
    for (size_t i = 0; i < length; i++) REQUIRE(copy[i] == (unsigned char)((size_t)index + i));
  }
  return 0;
}

static int check_reads(void) {
  int64_t value;
  size_t length;
  REQUIRE(dhash_register(&longs_map, &longs) == DHASH_OK);
  REQUIRE(dhash_register(&bytes_map, &bytes) == DHASH_OK);
  for (int index = 0; index < KEYS + ABSENT_KEYS; index++) REQUIRE(check_key(index) == 0);
  REQUIRE(dhash_get(&bytes, 0, &value) == DHASH_E_KIND);
  REQUIRE(dhash_get_bytes(&bytes, " 1", 2, copy, 1, &length) == DHASH_E_ROOM);
  REQUIRE(length == LONG_VALUE);
  REQUIRE(dhash_owner_status(&longs_map) == DHASH_OK);
  REQUIRE(dhash_strerror(DHASH_E_CLOSED)[0] != '\0');
  dhash_idle(&longs);
  dhash_idle(&bytes);
  return 0;
}

/* It leaves the maps as they were. */
static int check_writes(void) {
  int64_t value;
  size_t length;
  REQUIRE(dhash_put(&longs, 1, MISSING) == DHASH_E_ARGUMENT);
  REQUIRE(dhash_put_if_absent(&longs, 1, 10) == DHASH_OK);
  REQUIRE(dhash_put_if_absent(&longs, 1, 11) == DHASH_CONFLICT);
  REQUIRE(dhash_put(&longs, 1, 12) == DHASH_OK);
  REQUIRE(dhash_replace(&longs, 1, 10, 13) == DHASH_CONFLICT);
  REQUIRE(dhash_replace(&longs, 1, 12, 14) == DHASH_OK);
  REQUIRE(dhash_get(&longs, 1, &value) == DHASH_OK && value == 14);
  REQUIRE(dhash_remove(&longs, 1) == DHASH_OK);
  REQUIRE(dhash_remove(&longs, 1) == DHASH_ABSENT);
  REQUIRE(dhash_put_bytes(&bytes, "key", 3, "v", 1) == DHASH_OK);
  REQUIRE(dhash_get_bytes(&bytes, "key", 3, copy, 1, &length) == DHASH_OK && copy[0] == 'v');
  REQUIRE(dhash_remove_bytes(&bytes, "key", 3) == DHASH_OK);
  REQUIRE(dhash_remove_bytes(&bytes, "key", 3) == DHASH_ABSENT);
  return 0;
}

static int detach(void) {
  REQUIRE(dhash_detach(&longs_map) == DHASH_E_BUSY);
  dhash_unregister(&longs);
  dhash_unregister(&bytes);
  REQUIRE(dhash_detach(&longs_map) == DHASH_OK && dhash_detach(&bytes_map) == DHASH_OK);
  return 0;
}

int check_by_address(uint64_t longs_address, uint64_t bytes_address) {
  REQUIRE(dhash_attach(&longs_map, longs_address) == DHASH_OK);
  REQUIRE(dhash_attach(&bytes_map, bytes_address) == DHASH_OK);
  return check_reads() || check_writes() || detach();
}

int main(int argc, char **argv) {
  REQUIRE(argc == 3);
  REQUIRE(dhash_attach_file(&longs_map, argv[1]) == DHASH_OK);
  REQUIRE(dhash_attach_file(&bytes_map, argv[2]) == DHASH_OK);
  REQUIRE(check_reads() == 0);
  REQUIRE(dhash_put(&longs, 1, 2) == DHASH_E_READ_ONLY);
  return detach();
}
