/** What the engines with chained buckets share. */
@NullMarked
package io.dhash.internal.chain;

import org.jspecify.annotations.NullMarked;
