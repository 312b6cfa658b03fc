package io.dhash.stress.torture.checker;

import io.dhash.internal.memory.Region;
import io.dhash.internal.reclaim.Heap;
import io.dhash.internal.reclaim.Reclaimer;
import io.dhash.internal.reclaim.Slabs;
import io.dhash.internal.reclaim.Slot;
import net.bytebuddy.asm.Advice.Argument;
import net.bytebuddy.asm.Advice.FieldValue;
import net.bytebuddy.asm.Advice.OnMethodEnter;
import net.bytebuddy.asm.Advice.OnMethodExit;
import net.bytebuddy.asm.Advice.Return;
import net.bytebuddy.asm.Advice.This;

/**
 * The code that {@link CheckingMode} copies into the library's methods. Whatever gains memory or
 * protection reports afterwards, and whatever gives it up reports first.
 */
final class Hooks {
  private Hooks() {}

  interface NewHeap {
    @OnMethodExit
    static void after(@This Heap heap) {
      Checker.active().heapCreated(heap);
    }
  }

  interface Pin {
    @OnMethodExit
    static void after(@This Reclaimer reclaimer, @Return Slot slot) {
      Checker.active().callBegan(reclaimer, slot);
    }
  }

  interface EnterLease {
    @OnMethodExit
    static void after(@FieldValue("reclaimer") Reclaimer reclaimer, @Return Slot slot) {
      Checker.active().callBegan(reclaimer, slot);
    }
  }

  interface Leave {
    @OnMethodEnter
    static void before(@Argument(0) Slot slot) {
      Checker.active().callEnding(slot);
    }
  }

  interface TakeShortcut {
    @OnMethodEnter
    static void before(@This Object shortcut) {
      Checker.active().shortcutBeginning(shortcut);
    }

    @OnMethodExit(onThrowable = Throwable.class)
    static void after(@This Object shortcut) {
      Checker.active().callEnding(shortcut);
    }
  }

  interface Quiesce {
    @OnMethodEnter
    static void before(@Argument(0) Slot slot) {
      Checker.active().quiescing(slot);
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
    static void before(@FieldValue("heap") Heap heap, @This Slabs slabs, @Argument(1) long cell) {
      Checker.active().retiringCell(heap, slabs, cell);
    }
  }

  interface FreeCell {
    @OnMethodEnter
    static void before(@FieldValue("heap") Heap heap, @This Slabs slabs, @Argument(0) long cell) {
      Checker.active().freeingCell(heap, slabs, cell);
    }
  }
}
