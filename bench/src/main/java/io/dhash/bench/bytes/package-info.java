/** The maps of bytes, with 16-byte keys and 100-byte values, and what is measured on them. */
@NullMarked
package io.dhash.bench.bytes;

import org.jspecify.annotations.NullMarked;
