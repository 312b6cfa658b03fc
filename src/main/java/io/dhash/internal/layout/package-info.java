/**
 * The offsets, masks and codes of the native layout, which readers in C and other JVMs depend on.
 * {@link io.dhash.internal.layout.Layout} is their one source, and {@code native-layout/README.md}
 * specifies what they mean. The layout is released, so a change needs a new version number.
 */
@NullMarked
package io.dhash.internal.layout;

import org.jspecify.annotations.NullMarked;
