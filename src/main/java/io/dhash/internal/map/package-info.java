/** What the public maps do between their arguments and an engine. */
@NullMarked
package io.dhash.internal.map;

import org.jspecify.annotations.NullMarked;
