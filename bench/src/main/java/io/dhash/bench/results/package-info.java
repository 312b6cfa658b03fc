/**
 * What {@code make bench} and {@code make paper} write: a CSV file of {@link
 * io.dhash.bench.results.Result}s, under a header that describes their {@link
 * io.dhash.bench.results.Run}.
 */
@NullMarked
package io.dhash.bench.results;

import org.jspecify.annotations.NullMarked;
