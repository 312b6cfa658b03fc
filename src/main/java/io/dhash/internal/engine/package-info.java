/** What the public maps ask of an engine, and the parts that all engines share. */
@NullMarked
package io.dhash.internal.engine;

import org.jspecify.annotations.NullMarked;
