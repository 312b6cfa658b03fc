/** The maps from a long id to an order of 48 bytes, and what is measured on them. */
@NullMarked
package io.dhash.bench.records;

import org.jspecify.annotations.NullMarked;
