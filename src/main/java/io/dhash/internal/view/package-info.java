/** The maps as instances of ConcurrentMap. */
@NullMarked
package io.dhash.internal.view;

import org.jspecify.annotations.NullMarked;
