package io.dhash.stress.torture.checker;

import io.dhash.internal.alloc.AllocInsider;
import io.dhash.internal.alloc.NativeAllocator;
import io.dhash.internal.alloc.RetiredBlocks;
import io.dhash.internal.alloc.Slabs;
import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.ThreadRecord;
import io.dhash.internal.reclaim.Validator;
import net.bytebuddy.asm.Advice.Argument;
import net.bytebuddy.asm.Advice.FieldValue;
import net.bytebuddy.asm.Advice.OnMethodEnter;
import net.bytebuddy.asm.Advice.OnMethodExit;
import net.bytebuddy.asm.Advice.Return;
import net.bytebuddy.asm.Advice.This;
import net.bytebuddy.asm.Advice.Thrown;

/**
 * The code that {@link CheckingMode} copies into the library's methods. Whatever gains memory or
 * protection reports afterwards, and whatever gives it up reports first.
 */
final class Hooks {
  private Hooks() {}

  interface NewAllocator {
    @OnMethodExit
    static void after(@This NativeAllocator allocator) {
      Checker.active().allocatorCreated(allocator);
    }
  }

  interface Pin {
    @OnMethodExit
    static void after(@This Reclaimer reclaimer, @Return ThreadRecord thread) {
      Checker.active().callBegan(reclaimer, thread);
    }
  }

  interface EnterRegistration {
    @OnMethodExit
    static void after(@FieldValue("reclaimer") Reclaimer reclaimer, @Return ThreadRecord thread) {
      Checker.active().callBegan(reclaimer, thread);
    }
  }

  interface TryEnterRegistration {
    @OnMethodExit
    static void after(
        @FieldValue("reclaimer") Reclaimer reclaimer,
        @FieldValue("record") ThreadRecord thread,
        @Return boolean entered) {
      if (entered) {
        Checker.active().callBegan(reclaimer, thread);
      }
    }
  }

  interface LeaveRegistration {
    @OnMethodEnter
    static void before(@FieldValue("record") ThreadRecord thread) {
      Checker.active().callEnding(thread);
    }
  }

  interface TakeRecord {
    @OnMethodExit
    static void after(@This ThreadRecord thread, @Return boolean taken) {
      if (taken) {
        Checker.active().pinned(thread);
      }
    }
  }

  interface Unpin {
    @OnMethodEnter
    static void before(@Argument(0) ThreadRecord thread) {
      Checker.active().unpinning(thread);
    }
  }

  /** Only a thread that withdraws handles needs the barrier. */
  interface Barrier {
    @OnMethodEnter
    static void before() {
      Checker.active().withdrawing();
    }
  }

  interface OptimisticLookup {
    @OnMethodEnter
    static void before(@Argument(1) Validator validator) {
      Checker.active().lookupBeginning(validator);
    }

    @OnMethodExit(onThrowable = Throwable.class)
    static void after(
        @Argument(1) Validator validator, @Return long result, @Thrown Throwable thrown) {
      Checker.active().lookupEnded(validator, result, thrown);
    }
  }

  /** The lookup of a record begins with its search, since it has taken its stamp only by then. */
  interface OptimisticSearch {
    @OnMethodEnter
    static void before(@Argument(1) Validator validator) {
      Checker.active().lookupBeginning(validator);
    }
  }

  /** It ends when the record has been copied. */
  interface OptimisticRead {
    @OnMethodExit(onThrowable = Throwable.class)
    static void after(
        @FieldValue("validator") Validator validator,
        @Return long result,
        @Thrown Throwable thrown) {
      if (Checker.active().isInLookup()) {
        Checker.active().lookupEnded(validator, result, thrown);
      }
    }
  }

  interface RetireBlock {
    @OnMethodEnter
    static void before(
        @FieldValue("reclaimer") Reclaimer reclaimer, @Argument(0) RetiredBlocks.Block block) {
      Checker.active().retiringBlock(reclaimer, AllocInsider.addressOf(block));
    }
  }

  interface Quiesce {
    @OnMethodEnter
    static void before(@Argument(0) ThreadRecord thread) {
      Checker.active().quiescing(thread);
    }
  }

  interface AllocateBlock {
    @OnMethodExit
    static void after(@This Region region, @Argument(0) long bytes, @Return long address) {
      Checker.active().blockAllocated(region, address, bytes);
    }
  }

  interface FreeBlock {
    @OnMethodEnter
    static void before(@This Region region, @Argument(0) long address, @Argument(1) long bytes) {
      Checker.active().freeingBlock(region, address, bytes);
    }
  }

  interface Discard {
    @OnMethodEnter
    static void before(@This Region region, @Argument(0) long address) {
      Checker.active().discarding(region, address);
    }
  }

  interface CloseRegion {
    @OnMethodEnter
    static void before(@This Region region) {
      Checker.active().closing(region);
    }
  }

  interface SupplyCell {
    @OnMethodEnter
    static void before(
        @FieldValue("reclaimer") Reclaimer reclaimer,
        @FieldValue("slabs") Slabs slabs,
        @Argument(0) long cell) {
      Checker.active().supplyingCell(reclaimer, slabs, cell);
    }
  }

  interface AllocateCell {
    @OnMethodExit
    static void after(
        @FieldValue("reclaimer") Reclaimer reclaimer,
        @FieldValue("slabs") Slabs slabs,
        @Return long cell) {
      Checker.active().cellAllocated(reclaimer, slabs, cell);
    }
  }

  interface RetireCell {
    @OnMethodEnter
    static void before(
        @FieldValue("allocator") NativeAllocator allocator,
        @This Slabs slabs,
        @Argument(1) long cell) {
      Checker.active().retiringCell(allocator, slabs, cell);
    }
  }

  interface FreeCell {
    @OnMethodEnter
    static void before(
        @FieldValue("allocator") NativeAllocator allocator,
        @This Slabs slabs,
        @Argument(0) long cell) {
      Checker.active().freeingCell(allocator, slabs, cell);
    }
  }
}
