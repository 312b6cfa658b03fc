/**
 * Lets readers outside a map's own code, in C or in another JVM, look keys up in its memory. {@code
 * native-layout/README.md} is the contract between the two sides, and this package uses its terms.
 * The <em>owner</em> is the JVM that has the map. The <em>roster</em> is the block where readers
 * announce their epochs, each in a slot that is called a <em>seat</em>. A <em>ticket</em> numbers
 * an attachment, which locks that byte of the file to show that it is alive.
 *
 * <pre>{@code
 * the owner                      the region          a reader in another JVM
 * Sharing ---------------------> header  <---------- Attachment, HeaderCheck
 * ReaderSlotWatcher <----------> roster  <---------> ReaderSlots
 * the engine ------------------> tables  <---------- TableSearch, EntrySearch, RecordSearch
 * }</pre>
 *
 * <p>The owner's side starts at {@link io.dhash.internal.share.Sharing}, and the reader's at {@link
 * io.dhash.internal.share.Attachment}. {@code dhash.h} is the same reader in C. C code in the
 * owner's process can also write, through {@code Upcalls}.
 *
 * <p>A seat is free (no ticket), idle (a ticket and epoch 0) or online (a ticket and an epoch). The
 * roster's own epoch is positive while the map is live, and ends as {@code CLOSED} or {@code
 * ABANDONED}. The invariants:
 *
 * <ol>
 *   <li>Readers write only to the roster, and follow links only while they are online.
 *   <li>The owner starts a new epoch only when every seat is idle or has announced the current one.
 *   <li>No ticket is given out twice, so one whose byte is not locked is dead for good, and its
 *       seats can be taken.
 *   <li>Neither side trusts the other. The owner makes no address from an unchecked word of the
 *       roster, and a reader checks every offset, so that damage gives an exception and not a
 *       crash.
 * </ol>
 */
@NullMarked
package io.dhash.internal.share;

import org.jspecify.annotations.NullMarked;
