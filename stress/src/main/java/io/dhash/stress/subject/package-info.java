/** One interface over every map and engine, so that each suite is written once. */
@NullMarked
package io.dhash.stress.subject;

import org.jspecify.annotations.NullMarked;
