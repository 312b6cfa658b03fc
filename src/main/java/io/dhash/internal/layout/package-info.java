/** The numbers of the format that readers outside the owner's JVM depend on. */
@NullMarked
package io.dhash.internal.layout;

import org.jspecify.annotations.NullMarked;
