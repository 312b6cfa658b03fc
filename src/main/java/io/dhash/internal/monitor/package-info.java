/**
 * The events that a map reports to Java Flight Recorder: rebuilds, collision floods and stalled
 * readers. They are all in {@link io.dhash.internal.monitor.Events}, which also works on a runtime
 * without JFR. This package keeps no state of any map.
 */
@NullMarked
package io.dhash.internal.monitor;

import org.jspecify.annotations.NullMarked;
