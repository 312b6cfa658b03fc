package io.dhash.internal.engine;

import io.dhash.internal.hash.Hasher;

/** What a builder has chosen, with the defaults filled in. */
public record Settings(
    long missingValue, long expectedSize, long maxBytes, Hasher hasher, long seed, Tuning tuning) {}
