/**
 * The maps as instances of {@code ConcurrentMap}.
 *
 * <p>{@link io.dhash.internal.view.MapView} implements that interface once, with its collections in
 * {@code Views}, over the small interface {@code Entries}. {@code BoxedLongs} adapts a map of longs
 * to {@code Entries}, and {@code CodedEntries} adapts a map of bytes through two codecs. A view
 * stores no entries of its own: every call goes to the map.
 */
@NullMarked
package io.dhash.internal.view;

import org.jspecify.annotations.NullMarked;
