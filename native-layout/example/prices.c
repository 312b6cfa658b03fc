/* Prints the quotes that FeedHandler.java publishes, until it stops. */
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include "dhash.h"

/* One record of the map. A reader never gets the bid of one quote and the ask of another. */
struct quote {
  int64_t sequence, bid_cents, ask_cents;
};

static void pause_millis(int millis) { poll(NULL, 0, millis); }

/* Gives the feed handler half a minute to start. */
static int attach(dhash_map *quotes, const char *path) {
  for (int tries = 300;; pause_millis(100)) {
    int result = dhash_attach_file(quotes, path);
    bool early = result == DHASH_E_NOT_READY || result == DHASH_E_ABANDONED ||
                 (result == DHASH_E_SYSTEM && errno == ENOENT);
    if (!early || --tries == 0) {
      return result;
    }
  }
}

/* Makes sure that the feed handler's Quote has the members of struct quote, in the same places. */
static int check_fields(const dhash_map *quotes) {
  static const struct {
    const char *name;
    size_t offset;
  } fields[] = {{"sequence", offsetof(struct quote, sequence)},
                {"bidCents", offsetof(struct quote, bid_cents)},
                {"askCents", offsetof(struct quote, ask_cents)}};
  int result = DHASH_OK;
  for (size_t i = 0; i < sizeof fields / sizeof fields[0] && result == DHASH_OK; i++) {
    result = dhash_check_field(quotes, fields[i].name, DHASH_TYPE_INT64, fields[i].offset);
  }
  return result;
}

/* Packs a symbol of at most eight letters into a key, as keyOf in FeedHandler.java does. */
static int64_t key_of(const char *symbol) {
  uint64_t key = 0;
  for (; *symbol != '\0'; symbol++) {
    key = key << 8 | (unsigned char)*symbol;
  }
  return (int64_t)key;
}

static int show(dhash_reader *reader, const char *symbol) {
  struct quote quote = {0, 0, 0};
  int result = strlen(symbol) > sizeof(int64_t)
                   ? DHASH_ABSENT
                   : dhash_get_record(reader, key_of(symbol), &quote, sizeof quote);
  if (result == DHASH_OK) {
    printf("%-8s %.2f / %.2f  #%" PRId64 "\n", symbol, (double)quote.bid_cents / 100,
           (double)quote.ask_cents / 100, quote.sequence);
  } else if (result == DHASH_ABSENT) {
    printf("%-8s no quote\n", symbol);
  }
  return result == DHASH_ABSENT ? DHASH_OK : result;
}

int main(int argc, char **argv) {
  if (argc < 3) {
    fprintf(stderr, "usage: prices FILE SYMBOL...\n");
    return 2;
  }
  dhash_map quotes;
  dhash_reader reader;
  int result = attach(&quotes, argv[1]);
  if (result != DHASH_OK || (result = check_fields(&quotes)) != DHASH_OK ||
      (result = dhash_register(&quotes, &reader)) != DHASH_OK) {
    fprintf(stderr, "%s: %s\n", argv[1],
            result == DHASH_E_SYSTEM ? strerror(errno) : dhash_strerror(result));
    return 1;
  }

  while (result == DHASH_OK) {
    for (int i = 2; i < argc && result == DHASH_OK; i++) {
      result = show(&reader, argv[i]);
    }
    dhash_idle(&reader); /* So that the feed handler can reuse memory during the pause. */
    pause_millis(250);
    if (result == DHASH_OK) {
      result = dhash_owner_status(&quotes); /* Prices of a dead feed must not pass for fresh. */
    }
  }

  printf("%s\n", dhash_strerror(result));
  dhash_unregister(&reader);
  dhash_detach(&quotes);
  return result == DHASH_E_CLOSED ? 0 : 1;
}
