package io.dhash.internal.memory;

import java.nio.file.Path;
import java.util.function.LongPredicate;

/**
 * Where a region's file goes.
 *
 * @param path an absolute path
 * @param mode the permissions, as {@code chmod} takes them
 * @param hasRoom whether so many more bytes may be taken; tests fill a file system with it
 */
public record FileSpec(Path path, int mode, LongPredicate hasRoom) {}
