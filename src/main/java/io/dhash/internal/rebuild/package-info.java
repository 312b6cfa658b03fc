/**
 * Decides when a table is replaced by a new one, and which threads do the work. It serves every
 * engine. Start at {@code RebuildCoordinator}.
 *
 * <h2>The life of a rebuild</h2>
 *
 * <pre>{@code
 * due -> planned -> target faulted in -> entries moved -> finished -> source retired
 *                                     -> abandoned (FLAT only: the entries do not fit)
 * }</pre>
 *
 * <p>A rebuild is due when the {@code ResizePolicy} says so, when the {@code FloodDetector} has
 * found colliding keys, or when the user asks for one. Planning allocates the new table, the
 * <em>target</em>, and attaches a {@code Rebuild} to the current table, the <em>source</em>, by
 * CAS. So a table has at most one rebuild, and only the current table can get one. The work is done
 * in bounded steps. Exactly one thread finishes the rebuild and retires the source.
 *
 * <h2>Who does the work</h2>
 *
 * <ul>
 *   <li>The map's maintenance task normally does all of it.
 *   <li>A caller of {@code rebuild} moves the entries of its own {@code RebuildRequest}.
 *   <li>A writer does a small share when maintenance is late, so a map works without any background
 *       thread. On FLAT, writers also have a share whenever entries are moving.
 * </ul>
 *
 * <p>Maintenance is <em>late</em> with a {@code Duty} when the policy finds that duty overdue,
 * which is measured in writes, and either the duty is urgent or maintenance has not run for two
 * ticks.
 *
 * <h2>What an engine supplies</h2>
 *
 * <ul>
 *   <li>Its table, as a subclass of {@code RebuildableTable}.
 *   <li>A {@code RebuildableEngine}, which allocates tables, creates rebuilds and measures chains.
 *   <li>A subclass of {@code Rebuild}, which moves the entries and makes the target current.
 *   <li>A {@code ResizePolicy}, and a call of {@code afterWrites} from its writers now and then.
 * </ul>
 */
@NullMarked
package io.dhash.internal.rebuild;

import org.jspecify.annotations.NullMarked;
