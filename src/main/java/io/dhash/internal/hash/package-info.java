/**
 * The built-in hash functions and their seeds.
 *
 * <p>A {@link io.dhash.internal.hash.Hasher} picks the bucket of a long key, by {@code FastHash},
 * {@code Jenkins}, {@code SipHash} or a user's function. A {@link
 * io.dhash.internal.hash.Fingerprint} reduces a key of bytes to a long, by {@code MultiplyShift} or
 * {@code SipHash13}. Native readers compute the same functions in {@code
 * native-layout/dhash/hashes.h}, so their results are part of the released layout and must not
 * change.
 */
@NullMarked
package io.dhash.internal.hash;

import org.jspecify.annotations.NullMarked;
