/** What a map tells Java Flight Recorder. */
@NullMarked
package io.dhash.internal.monitor;

import org.jspecify.annotations.NullMarked;
