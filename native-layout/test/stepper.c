/*
 * Readers that run one load at a time, for OutsideReadersTest, which calls steppers_run before each
 * native access of the owner. Each is a coroutine that looks the same few keys up for ever.
 */
#define _GNU_SOURCE
#include <stdint.h>
#include <stdlib.h>
#include <ucontext.h>

static void pause_if_due(void);
#define __atomic_load_n(word, order) (pause_if_due(), __atomic_load_n(word, order))

#include "dhash.h"

#define READERS 6
#define STACK_BYTES (64 * 1024)

/* No dhash_result has this value. */
#define TORN 99

struct stepper {
  ucontext_t context;
  dhash_reader reader;
  char stack[STACK_BYTES];
};

static dhash_map map;
static struct stepper steppers[READERS];
static struct stepper *running;
static ucontext_t caller;
static int64_t keys, loads_left, lookups, first_wrong;
static uint64_t random_state;

static int64_t below(int64_t bound) {
  random_state = random_state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
  return (int64_t)(random_state >> 33) % bound;
}

static void pause_if_due(void) {
  if (running != NULL && loads_left-- == 0) {
    loads_left = 0;
    swapcontext(&running->context, &caller);
  }
}

/*
 * Every word of a record holds the same value, so this treats a map of records as one of longs. It
 * returns TORN for a mixture, or for a buffer that was written although the key is absent.
 */
static int look_up(dhash_reader *reader, int64_t key, int64_t *value) {
  if (dhash_record_size(&map) == 0) {
    return dhash_get(reader, key, value);
  }
  int64_t record[3] = {0, 0, 0};
  int result = dhash_get_record(reader, key, record, sizeof record);
  *value = result == DHASH_OK ? record[0] : 0;
  return record[0] == *value && record[1] == *value && record[2] == *value ? result : TORN;
}

/* A positive even key is always there, with itself above the value's low byte. An odd one comes
 * and goes, and 0 is never there. */
static void look_up_for_ever(void) {
  for (dhash_reader *reader = &running->reader;; lookups++) {
    int64_t key = below(keys), value = 0;
    int result = look_up(reader, key, &value);
    bool right = result == DHASH_OK ? key != 0 && value >> 8 == key
                                    : result == DHASH_ABSENT && (key == 0 || key % 2 == 1);
    if (!right && first_wrong == 0) {
      first_wrong = 1000 * (key + 1) + abs(result);
    }
    if (below(4) == 0) {
      dhash_idle(reader);
    }
  }
}

static void prepare(struct stepper *stepper) {
  getcontext(&stepper->context);
  stepper->context.uc_stack.ss_sp = stepper->stack;
  stepper->context.uc_stack.ss_size = STACK_BYTES;
  makecontext(&stepper->context, look_up_for_ever, 0);
}

int64_t steppers_start(int64_t address, int64_t key_count, int64_t seed) {
  keys = key_count;
  random_state = (uint64_t)seed;
  lookups = first_wrong = 0;
  int result = dhash_attach(&map, (uint64_t)address);
  for (int i = 0; i < READERS && result == DHASH_OK; i++) {
    result = dhash_register(&map, &steppers[i].reader);
    prepare(&steppers[i]);
  }
  return result;
}

/*
 * Reader 0 does whole lookups while the owner stands still, as it would after its death. Each of the
 * others does a few loads, and sleeps about four times as long as the one before. Returns 0, or a
 * thousand times one more than the first key with a wrong answer, plus its result.
 */
int64_t steppers_run(void) {
  for (int i = 0; i < READERS; i++) {
    if (below(INT64_C(1) << 2 * (i == 0 ? 0 : i - 1)) == 0) {
      loads_left = i == 0 ? 100 : below(i + 1);
      running = &steppers[i];
      swapcontext(&caller, &running->context);
      running = NULL;
    }
  }
  return first_wrong;
}

/* Returns the number of lookups. */
int64_t steppers_stop(void) {
  for (int i = 0; i < READERS; i++) {
    dhash_unregister(&steppers[i].reader);
  }
  dhash_detach(&map);
  return lookups;
}
