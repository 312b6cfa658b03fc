/*
 * Attaches to the map of records of RecordOwner.java. It is built with a header that knows only
 * layout 1, which must refuse that map for its version.
 *
 * As a program it takes the map's file. As a library it is given the map's address.
 */
#include <stdio.h>

#include "dhash.h"

static int expect_refusal(int result) {
  if (result != DHASH_E_VERSION) {
    fprintf(stderr, "refusal.c: the attach gave: %s\n", dhash_strerror(result));
  }
  return result != DHASH_E_VERSION;
}

int check_by_address(uint64_t address) {
  dhash_map map;
  return expect_refusal(dhash_attach(&map, address));
}

int main(int argc, char **argv) {
  dhash_map map;
  return argc != 2 || expect_refusal(dhash_attach_file(&map, argv[1]));
}
