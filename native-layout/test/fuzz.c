/*
 * Damages a region and reads it, under AddressSanitizer: fuzz IMAGE ROUNDS SEED
 *
 * The region is a block of the heap that ends where the image does. Few of its words matter to a
 * lookup, so each round watches which ones an attach and a lookup load, damages one of those, and
 * does so again on the path that results. Prints how often each result came.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static void watch(const void *word);
#define __atomic_load_n(word, order) (watch(word), __atomic_load_n(word, order))

#include "dhash.h"
#include "pinned.h"

/* Far more than the longest cycle that the image can hold takes to find. */
#define MAX_LOADS 10000000
#define MAX_TRACE 256
#define MAX_DAMAGE 6

static unsigned char *region;
static uint64_t region_bytes, random_state;
static uint64_t trace[MAX_TRACE];
static size_t traced, loads;
static long results[32];

/* dhash.h allocates nothing, and the search for leaks fails in some containers. */
const char *__asan_default_options(void) { return "detect_leaks=0"; }

static void watch(const void *word) {
  uint64_t offset = (uintptr_t)word - (uintptr_t)region;
  if (offset < region_bytes && traced < MAX_TRACE) {
    trace[traced++] = offset;
  }
  if (++loads > MAX_LOADS) {
    fprintf(stderr, "a lookup does not end\n");
    abort();
  }
}

static uint64_t below(uint64_t bound) {
  random_state = random_state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
  return (random_state >> 32) % bound;
}

static uint64_t *word_at(uint64_t offset) { return (uint64_t *)(void *)(region + offset); }

static uint64_t damaged(uint64_t word) {
  uint64_t high = word & ~(DHASH_LINK_OFFSET | 7);
  uint64_t visited = trace[below(traced)];
  switch (below(9)) {
    case 0: return word ^ UINT64_C(1) << below(64);
    case 1: return word ^ below(8);
    case 2: return below(80) - 8;
    case 3: return high | (region_bytes - 8 * below(8) + 16) | below(2);
    case 4: return high | (region_bytes - 8 * below(2200));
    case 5: return high | (visited - 8 * below(3));
    case 6: return *word_at(visited);
    case 7: return region_bytes - visited - 8 * below(8); /* A distance to the end. */
    default: return below(UINT32_MAX) << 32 | below(UINT32_MAX);
  }
}

/* Uses a buffer of the size that the region claims, so that the sanitizer sees any overrun. */
static int look_up_record(dhash_map *map, dhash_reader *reader, int index) {
  size_t size = dhash_record_size(map);
  unsigned char *record = calloc(size, 1);
  int result = dhash_get_record(reader, pinned_key(index), record, size);
  for (size_t i = 0; i < size && result != DHASH_OK; i++) {
    if (record[i] != 0) {
      fprintf(stderr, "a lookup without a record has written to its buffer\n");
      abort();
    }
  }
  free(record);
  return result;
}

/* The schema is not read by words, so watch never sees it. This damages it for one check. */
static int check_field_of_damaged_schema(const dhash_map *map) {
  uint64_t start = *word_at(DHASH_RECORD_HEADER_SCHEMA);
  uint64_t length = *word_at(DHASH_RECORD_HEADER_SCHEMA_BYTES);
  if (length == 0 || dhashi_at(map, start, length) == NULL) {
    return check_last_pinned_field(map);
  }
  unsigned char *byte = region + start + below(length), before = *byte;
  *byte = (unsigned char)below(256);
  int result = check_last_pinned_field(map);
  *byte = before;
  return result;
}

static int look_up(dhash_map *map, dhash_reader *reader, int index) {
  if (map->kind == DHASH_KIND_RECORDS) {
    return look_up_record(map, reader, index);
  }
  if (map->kind == DHASH_KIND_LONGS) {
    int64_t value;
    return dhash_get(reader, pinned_key(index), &value);
  }
  static unsigned char key[PINNED_KEY_ROOM], value[PINNED_VALUE_ROOM];
  size_t length;
  return dhash_get_bytes(reader, key, pinned_bytes_key(index, key), value, sizeof value, &length);
}

/* Returns the last result. The second lookup can take the fast path that the first has set up. */
static int attach_and_look_up(int index) {
  uint64_t anchor[DHASH_ANCHOR_BYTES / 8] = {0};
  anchor[DHASH_ANCHOR_MAGIC / 8] = DHASH_ANCHOR_MAGIC_VALUE;
  anchor[DHASH_ANCHOR_VERSION / 8] = DHASH_FORMAT_VERSION;
  anchor[DHASH_ANCHOR_USERS / 8] = 1;
  anchor[DHASH_ANCHOR_REGION / 8] = (uintptr_t)region;
  anchor[DHASH_ANCHOR_REGION_BYTES / 8] = region_bytes;
  dhash_map map;
  dhash_reader reader;
  traced = loads = 0;
  int result = dhash_attach(&map, (uintptr_t)anchor);
  if (result == DHASH_OK) {
    /* Most damage to what an attach reads would end the round at once. */
    traced = below(8) == 0 ? traced : 0;
    dhash_register(&map, &reader);
    look_up(&map, &reader, index);
    result = look_up(&map, &reader, index);
    if (map.kind == DHASH_KIND_RECORDS && below(8) == 0) {
      results[DHASH_CONFLICT - check_field_of_damaged_schema(&map)]++;
    }
    dhash_unregister(&reader);
    dhash_detach(&map);
  }
  return result;
}

static void run_round(void) {
  uint64_t places[MAX_DAMAGE], before[MAX_DAMAGE];
  /* Key 0 has a large value in a map of bytes, and is in a backup in a map of records. */
  int index = below(16) == 0 ? 0 : (int)below(PINNED_KEYS + 32);
  size_t count = 0;
  int result = attach_and_look_up(index);
  for (size_t wanted = 1 + below(MAX_DAMAGE); count < wanted && traced > 0; count++) {
    places[count] = trace[below(traced)];
    before[count] = *word_at(places[count]);
    *word_at(places[count]) = damaged(before[count]);
    result = attach_and_look_up(index);
    results[DHASH_CONFLICT - result]++;
  }
  while (count-- > 0) {
    *word_at(places[count]) = before[count];
  }
}

int main(int argc, char **argv) {
  FILE *file = argc == 4 ? fopen(argv[1], "rb") : NULL;
  if (file == NULL || fseek(file, 0, SEEK_END) != 0) {
    fprintf(stderr, "usage: fuzz IMAGE ROUNDS SEED\n");
    return 2;
  }
  region_bytes = (uint64_t)ftell(file);
  region = malloc(region_bytes);
  unsigned char *image = malloc(region_bytes);
  rewind(file);
  region_bytes = fread(image, 1, region_bytes, file);
  fclose(file);
  random_state = strtoull(argv[3], NULL, 10);
  for (long round = 0; round < atol(argv[2]); round++) {
    if (round % 256 == 0) {
      /* A reader writes to the roster, which damage can put anywhere. */
      memcpy(region, image, region_bytes);
      if (attach_and_look_up(0) < 0) {
        fprintf(stderr, "the image is not sound\n");
        return 2;
      }
    }
    run_round();
  }
  for (int i = 0; i < 32; i++) {
    if (results[i] != 0) {
      printf("%ld %s\n", results[i], dhash_strerror(DHASH_CONFLICT - i));
    }
  }
  free(region);
  free(image);
  return 0;
}
