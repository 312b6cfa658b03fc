/** The programs with which {@code compat/check} holds today's library to a released one. */
@NullMarked
package io.dhash.compat;

import org.jspecify.annotations.NullMarked;
