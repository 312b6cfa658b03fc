package io.dhash.stress.torture.checker;

import static net.bytebuddy.matcher.ElementMatchers.any;
import static net.bytebuddy.matcher.ElementMatchers.isPrivate;
import static net.bytebuddy.matcher.ElementMatchers.not;
import static net.bytebuddy.matcher.ElementMatchers.takesArguments;

import io.dhash.stress.subject.Setup;
import io.dhash.stress.subject.Subject;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.agent.ByteBuddyAgent;
import net.bytebuddy.asm.Advice;
import net.bytebuddy.description.method.MethodDescription;
import net.bytebuddy.description.type.TypeDescription;
import net.bytebuddy.dynamic.DynamicType;
import net.bytebuddy.dynamic.loading.ClassReloadingStrategy;
import net.bytebuddy.matcher.ElementMatcher;

/**
 * While this is open, the library's classes report their allocations, frees and calls to the {@link
 * Checker}. They are rewritten in this JVM alone, and restored afterwards.
 */
public final class CheckingMode implements AutoCloseable {
  private static final List<Site> SITES =
      List.of(
          new Site("alloc.NativeAllocator", "<init>", Hooks.NewAllocator.class),
          new Site("reclaim.Reclaimer", "pin", Hooks.Pin.class),
          new Site("reclaim.Reclaimer", "tryPin", Hooks.Pin.class),
          new Site("reclaim.Reclaimer", "pinIfOpen", Hooks.Pin.class),
          new Site("reclaim.ThreadRecord", "tryPin", Hooks.TakeRecord.class),
          new Site("reclaim.Reclaimer", "unpin", Hooks.Unpin.class),
          new Site("reclaim.Reclaimer", "quiesce", Hooks.Quiesce.class),
          new Site("reclaim.Registration", "enter", Hooks.EnterRegistration.class),
          new Site("reclaim.Registration", "tryEnter", Hooks.TryEnterRegistration.class),
          new Site("reclaim.Registration", "leave", Hooks.LeaveRegistration.class),
          new Site("memory.ProcessBarrier", "await", Hooks.Barrier.class),
          new Site("dhash.DhashFastPath", "get", takesArguments(3), Hooks.OptimisticLookup.class),
          new Site("flat.FlatFastPath", "get", takesArguments(3), Hooks.OptimisticLookup.class),
          new Site("dhash.DhashEngine", "getOptimistically", Hooks.OptimisticLookup.class),
          new Site("flat.FlatEngine", "getOptimistically", Hooks.OptimisticLookup.class),
          new Site(
              "relativistic.RelativisticEngine", "getOptimistically", Hooks.OptimisticLookup.class),
          new Site("dhash.DhashEngine", "findOptimistically", Hooks.OptimisticSearch.class),
          new Site("records.OptimisticReads", "read", Hooks.OptimisticRead.class),
          new Site("alloc.RetiredBlocks", "add", takesArguments(1), Hooks.RetireBlock.class),
          new Site("alloc.CellCache", "addReady", Hooks.SupplyCell.class),
          new Site("alloc.CellCache", "allocate", Hooks.AllocateCell.class),
          new Site("alloc.Slabs", "retire", Hooks.RetireCell.class),
          new Site("alloc.Slabs", "free", Hooks.FreeCell.class),
          new Site("memory.Region", "allocate", Hooks.AllocateBlock.class),
          new Site("memory.Region", "allocateBeyondBudget", Hooks.AllocateBlock.class),
          new Site("memory.Region", "free", Hooks.FreeBlock.class),
          new Site("memory.MappedRegion", "discard", Hooks.Discard.class),
          new Site("memory.MappedRegion", "close", Hooks.CloseRegion.class),
          new Site("memory.ArenaRegion", "close", Hooks.CloseRegion.class));

  private final ClassReloadingStrategy reloading =
      ClassReloadingStrategy.of(ByteBuddyAgent.install());
  private final Map<Class<?>, DynamicType.Builder<?>> rewritten = new LinkedHashMap<>();

  public CheckingMode() {
    for (Site site : SITES) {
      Class<?> type = site.type();
      DynamicType.Builder<?> builder =
          rewritten.computeIfAbsent(type, _ -> new ByteBuddy().decorate(type));
      rewritten.put(type, builder.visit(Advice.to(site.hook).on(site.matcher())));
    }
    rewritten.forEach((type, builder) -> builder.make().load(type.getClassLoader(), reloading));
  }

  /** Opens a map whose memory is checked. Close it before opening the next. */
  public CheckedMap open(Subject subject, Setup setup) {
    return new CheckedMap(subject, setup);
  }

  /** The classes with hooks, which another rewriter must keep when it reloads them. */
  public Map<Class<?>, DynamicType.Builder<?>> rewrittenClasses() {
    return rewritten;
  }

  @Override
  public void close() {
    try {
      reloading.reset(rewritten.keySet().toArray(Class<?>[]::new));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A method of a class under {@code io.dhash.internal}, and the code to add to it. */
  private record Site(
      String className, String method, ElementMatcher<MethodDescription> overload, Class<?> hook) {
    Site(String className, String method, Class<?> hook) {
      this(className, method, any(), hook);
    }

    Class<?> type() {
      try {
        return Class.forName("io.dhash.internal." + className);
      } catch (ClassNotFoundException e) {
        throw new LinkageError("the checking mode needs " + className, e);
      }
    }

    /** Fails if the method has been renamed, which would otherwise switch a detector off. */
    ElementMatcher<MethodDescription> matcher() {
      ElementMatcher.Junction<MethodDescription> matcher =
          not(isPrivate())
              .and(overload)
              .and((MethodDescription it) -> it.getInternalName().equals(method));
      if (TypeDescription.ForLoadedType.of(type()).getDeclaredMethods().filter(matcher).isEmpty()) {
        throw new LinkageError("the checking mode needs " + className + "." + method);
      }
      return matcher;
    }
  }
}
