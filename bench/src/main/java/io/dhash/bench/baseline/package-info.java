/**
 * The tables that the papers compare themselves with, written from the papers' descriptions. They
 * use the library's regions, slabs, reclaimer and hashes, so that only the algorithms differ.
 */
@NullMarked
package io.dhash.bench.baseline;

import org.jspecify.annotations.NullMarked;
