/** The built-in hash functions and their seeds. */
@NullMarked
package io.dhash.internal.hash;

import org.jspecify.annotations.NullMarked;
