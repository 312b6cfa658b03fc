/** Concurrent maps in native memory that resize and rehash while they serve. */
@NullMarked
package io.dhash;

import org.jspecify.annotations.NullMarked;
