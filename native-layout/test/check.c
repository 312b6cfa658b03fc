/*
 * A reader in a process of its own, for CrossTest. It runs until its standard input ends.
 *
 *   check LONGS BYTES RECORDS   looks the pinned keys up in the three files, over and over
 *   check LONGS                 looks one key up, and stays online
 */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "dhash.h"
#include "pinned.h"

struct file {
  dhash_map map;
  dhash_reader reader;
};

static bool input_has_ended;
static long lookups, lookups_in_rebuilds;

static void expect(int result, int expected, const char *what, int index) {
  if (result != expected) {
    printf("failed: %s %d: %s\n", what, index, dhash_strerror(result));
    exit(1);
  }
}

static void say(const char *line) {
  puts(line);
  fflush(stdout);
}

static void *await_end_of_input(void *unused) {
  while (getchar() != EOF) {
  }
  __atomic_store_n(&input_has_ended, true, __ATOMIC_SEQ_CST);
  return unused;
}

static void attach(struct file *file, const char *path) {
  expect(dhash_attach_file(&file->map, path), DHASH_OK, "attach", 0);
  expect(dhash_register(&file->map, &file->reader), DHASH_OK, "register", 0);
}

static void count(const dhash_reader *reader) {
  lookups++;
  lookups_in_rebuilds += dhashi_load(reader->next_word) != 0;
}

/* Indexes from PINNED_KEYS on are never in a map. */
static void check_key(struct file *longs, struct file *bytes, int index) {
  static unsigned char key[PINNED_KEY_ROOM], copy[PINNED_VALUE_ROOM];
  int expected = index < PINNED_KEYS ? DHASH_OK : DHASH_ABSENT;
  int64_t value = 0;
  size_t length = 0;
  expect(dhash_get(&longs->reader, pinned_key(index), &value), expected, "long key", index);
  count(&longs->reader);
  size_t key_length = pinned_bytes_key(index, key);
  expect(dhash_get_bytes(&bytes->reader, key, key_length, copy, sizeof copy, &length), expected,
         "key of bytes", index);
  count(&bytes->reader);
  if (expected == DHASH_OK &&
      !(is_pinned_value(index, value) && is_pinned_bytes_value(index, copy, length))) {
    printf("failed: key %d has a wrong value\n", index);
    exit(1);
  }
}

static void check_record(struct file *records, int index) {
  int expected = index < PINNED_KEYS ? DHASH_OK : DHASH_ABSENT;
  struct pinned_record record = {0, {0}};
  expect(dhash_get_record(&records->reader, pinned_key(index), &record, PINNED_RECORD_BYTES),
         expected, "key of a record", index);
  count(&records->reader);
  if (expected == DHASH_OK && !is_pinned_record(index, &record)) {
    printf("failed: key %d has a wrong record\n", index);
    exit(1);
  }
}

static void check_all(struct file *longs, struct file *bytes, struct file *records) {
  for (int index = 0; index < PINNED_KEYS + 32; index++) {
    check_key(longs, bytes, index);
    check_record(records, index);
  }
  dhash_idle(&longs->reader);
  dhash_idle(&bytes->reader);
  dhash_idle(&records->reader);
}

int main(int argc, char **argv) {
  struct file longs, bytes, records;
  attach(&longs, argv[1]);
  if (argc == 2) {
    int64_t value;
    expect(dhash_get(&longs.reader, pinned_key(0), &value), DHASH_OK, "long key", 0);
    say("ready");
    await_end_of_input(NULL);
    say(dhash_strerror(dhash_owner_status(&longs.map)));
    return 0;
  }
  pthread_t listener;
  pthread_create(&listener, NULL, await_end_of_input, NULL);
  attach(&bytes, argv[2]);
  attach(&records, argv[3]);
  expect(check_last_pinned_field(&records.map), DHASH_OK, "field", 0);
  check_all(&longs, &bytes, &records);
  say("ready");
  while (!__atomic_load_n(&input_has_ended, __ATOMIC_SEQ_CST)) {
    check_all(&longs, &bytes, &records);
  }
  printf("%ld %ld\n", lookups, lookups_in_rebuilds);
  return pthread_join(listener, NULL);
}
