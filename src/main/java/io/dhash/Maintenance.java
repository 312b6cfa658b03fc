package io.dhash;

import io.dhash.internal.maintenance.Scheduler;
import org.agrona.concurrent.Agent;

/**
 * The background work of some maps, for a thread of your choice: growing, shrinking, reseeding and
 * handing memory back.
 *
 * <p>Give it to the builder of each map, and run it with an Agrona {@code AgentRunner} or call
 * {@link #doWork} from your own duty cycle. Maps built without one share a daemon thread. While it
 * is not run, its maps stay correct and their writers grow them, but only those on {@link
 * Engine#FLAT} also shrink and answer floods.
 */
public final class Maintenance implements Agent {
  private final Scheduler scheduler = new Scheduler();

  /** Creates an agent that serves no map yet. */
  public Maintenance() {}

  /**
   * Does one bounded step for each map that needs one, and waits for no other thread.
   *
   * @return the number of maps that had work
   */
  @Override
  public int doWork() {
    return scheduler.doWork();
  }

  @Override
  public String roleName() {
    return scheduler.roleName();
  }

  /** {@return the role of this agent} */
  @Override
  public String toString() {
    return "Maintenance[roleName=" + roleName() + "]";
  }

  Scheduler scheduler() {
    return scheduler;
  }
}
