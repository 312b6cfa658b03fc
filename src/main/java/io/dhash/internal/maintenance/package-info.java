/**
 * Runs the background work of many maps on one thread.
 *
 * <p>Each map gives a {@link io.dhash.internal.maintenance.Scheduler} a {@code MaintenanceTask},
 * which works in short steps, and a {@code WakeupSignal}, with which its writers ask for a step.
 * The scheduler runs on the library's {@code SharedThread}, or on a thread of the user's as an
 * Agrona agent.
 *
 * <p>After each step, a task is due again at once, due after a delay, or asleep until it is
 * signalled. A task's steps never overlap and never wait for another thread, and no signal is lost.
 */
@NullMarked
package io.dhash.internal.maintenance;

import org.jspecify.annotations.NullMarked;
